// For a kernel that runs as one workgroup of `TEAM` threads, which wait for each other at barriers. It does in one
// dispatch what would take several, where the list is short. The host runs it over a count of 1.

const TEAM = 256u;
const SQUAD = 16u;

var<workgroup> ownSums: array<u32, TEAM>;
var<workgroup> squadSums: array<u32, SQUAD>;

fn addWithoutWrap(sum: u32, value: u32) -> u32 {
  const LARGEST = 0x7fffffffu;
  return min(sum + min(value, LARGEST), LARGEST);
}

// Where a thread's share of `count` items starts and ends.
fn shareOf(thread: u32, count: u32) -> vec2u {
  return min(vec2u(thread, thread + 1u) * ((count + TEAM - 1u) / TEAM), vec2u(count));
}

// The sum of `own` over the earlier threads. Every thread must call it.
fn sumBefore(thread: u32, own: u32) -> u32 {
  ownSums[thread] = own;
  workgroupBarrier();
  if (thread < SQUAD) {
    var total = 0u;
    for (var i = 0u; i < SQUAD; i++) { total = addWithoutWrap(total, ownSums[thread * SQUAD + i]); }
    squadSums[thread] = total;
  }
  workgroupBarrier();
  var sum = 0u;
  for (var i = 0u; i < thread / SQUAD; i++) { sum = addWithoutWrap(sum, squadSums[i]); }
  for (var i = thread - thread % SQUAD; i < thread; i++) { sum = addWithoutWrap(sum, ownSums[i]); }
  return sum;
}
