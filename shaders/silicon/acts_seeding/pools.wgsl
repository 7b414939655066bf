// A pool keeps the heaviest triplets of a middle point, by falling weight. Of equals, the earlier stays ahead.

// Its points are indices into the sorted points.
struct Pooled { bottom: u32, top: u32, weight: f32, zVertex: f32 }

struct Pool { first: u32, capacity: u32, size: u32 }

var<storage, read_write> pools: array<Pooled>;

// Returns the pool's new size.
fn offer(pool: Pool, triplet: Pooled) -> u32 {
  let end = pool.first + pool.capacity;
  var at = pool.first + pool.size;
  for (; at > pool.first && pools[at - 1u].weight < triplet.weight; at--) {
    if (at < end) { pools[at] = pools[at - 1u]; }
  }
  if (at < end) { pools[at] = triplet; }
  return min(pool.size + 1u, pool.capacity);
}
