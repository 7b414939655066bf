// A middle point, and the workspace of a batch of them. Each thread of a batch has `room` places in `partners`.

struct Middle {
  // The z that it takes its bottoms and its tops from.
  bottomSpan: vec2f,
  topSpan: vec2f,
  // An index into the sorted points, or NONE.
  point: u32,
  // Its index in the order of the search bins.
  place: u32,
  // ACTS visits the middles by rising `turn`, and then by rising radius.
  turn: u32,
  radius: f32,
  // How many doublets and seeds it has.
  bottoms: u32,
  tops: u32,
  seeds: u32,
  // With seed confirmation: the first of its candidates, or NONE.
  firstCandidate: u32,
}

struct Batch { first: u32, room: u32 }

var<uniform> batch: Batch;
var<storage, read_write> middles: array<Middle>;
// The points of a middle's bottom doublets by rising cot θ, and then those of its tops.
var<storage, read_write> partners: array<u32>;
