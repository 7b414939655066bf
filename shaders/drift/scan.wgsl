// A round of the scan for turns: boxes of trial helices, and the helix at each point of a box's grid.
import package::drift::turn::{Box, Helix};

// A round reads the boxes from `first` on, and writes those of the next after them.
struct Round { boxes: u32, first: u32 }
// The points along each of the five axes, and their product.
struct Trials { across: vec3u, along: vec2u, seeds: u32 }

var<uniform> scanning: Round;
var<uniform> trials: Trials;
var<storage, read_write> boxes: array<Box>;
var<storage, read_write> scores: array<f32>;
// The best seed of each run of seeds, by box.
var<storage, read_write> leaders: array<u32>;

fn seedOf(box: Box, seed: u32) -> Helix {
  let a = trials.across;
  let n = a.x * a.y * a.z;
  let across = vec3u(seed, seed / a.x, seed / (a.x * a.y)) % a;
  let along = vec2u(seed / n, seed / (n * trials.along.x)) % trials.along;
  return Helix(
    box.centre.across + box.half.across * (2.0 * vec3f(across) + 1.0 - vec3f(a)) / max(vec3f(a) - 1.0, vec3f(1.0)),
    box.centre.along + box.half.along * (2.0 * vec2f(along) + 1.0 - vec2f(trials.along)) / max(vec2f(trials.along) - 1.0, vec2f(1.0)),
  );
}
