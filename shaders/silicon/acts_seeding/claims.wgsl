// In ACTS each point remembers the weight of its heaviest seed so far, so a middle's seeds depend on those of all the
// middles before it. Here all middles choose at once, against the seeds that the earlier ones chose in the last round.
// A round that changes nothing has ACTS's result: the first middle is right after one round, and so on by induction.

// One for each point of each seed. Those of a point are a linked list, in any order.
struct Claim { turn: u32, weight: f32, next: u32 }

var<storage, read_write> claims: array<Claim>;
// The first claim on each point.
var<storage, read_write> heads: array<atomic<u32>>;
