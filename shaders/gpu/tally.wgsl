// A list's length. It is also the argument of the indirect dispatch over that list.
struct Tally {
  count: u32,
  // What the list would hold with room for everything. If that is more than its capacity, the count is 0.
  needed: u32,
  groups: vec3u,
}

// The start of a Tally, for kernels that only read the length.
struct Count { count: u32 }
