// Keeps some of a middle's doublets to be drawn, evenly spread over all of them, and counts them all.
// Takes: a middle of the batch per thread, with its partners.
// Gives: `sampling.slots` places of `sample` for each middle, a flag on those that are filled, and the `total`.
import package::gpu::tally::Count;
import package::lib::products::Link;
import package::silicon::acts_seeding::middles::{batch, middles, partners};
import package::silicon::acts_seeding::points::Point;

struct Sampling { slots: u32 }

var<uniform> listed: Count;
var<uniform> sampling: Sampling;
var<storage> points: array<Point>;
var<storage, read_write> sample: array<Link>;
var<storage, read_write> flags: array<u32>;
var<storage, read_write> total: atomic<u32>;

fn each(index: u32) {
  let own = batch.first + index;
  if (own >= listed.count) { return; }
  let middle = middles[own];
  let count = middle.bottoms + middle.tops;
  let kept = min(count, sampling.slots);
  atomicAdd(&total, count);
  for (var slot = 0u; slot < kept; slot++) {
    // The start differs from middle to middle, or all would show their lowest cot θ.
    let place = (own * 7919u + slot * count / kept) % count;
    let hits = vec2u(points[partners[index * batch.room + place]].hit, points[middle.point].hit);
    let ends = select(hits.yx, hits, place < middle.bottoms);
    sample[own * sampling.slots + slot] = Link(array(ends.x, ends.y));
    flags[own * sampling.slots + slot] = 1u;
  }
}
