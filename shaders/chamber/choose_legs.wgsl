// Of a component's legs, the one to fit is that which starts nearest the centre in z: the first, for a looper from the beam.
import package::chamber::merger::{PARTNER_BITS, ends, nextInLeg, segments};
import package::lib::products::NONE;

struct Component { clusters: atomic<u32>, leg: atomic<u32> }

var<storage> roots: array<u32>;
var<storage, read_write> components: array<Component>;

fn each(index: u32) {
  atomicAdd(&components[roots[index]].clusters, segments[index].count);
  if (nextInLeg(2u * index) != NONE) { return; }
  let nearness = u32(clamp(1023.0 - 0.4 * abs(ends[2u * index].state.position.z), 1.0, 1023.0));
  atomicMax(&components[roots[index]].leg, (nearness << PARTNER_BITS) | index);
}
