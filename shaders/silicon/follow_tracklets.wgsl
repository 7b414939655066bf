// Best-hit following: a Kalman filter runs outward and then inward from the tracklet, and takes the best hit at every
// layer. Each leg is then cut back to where its score was highest. After G. Cerati et al., "Parallelized
// Kalman-Filter-Based Reconstruction of Particle Tracks on Many-Core Processors and GPUs"; see following.wgsl.
// Takes: a tracklet per thread, or with `picking` a picked one; and the grid of free hits.
// Gives: a candidate in `found`, with its hits not yet in order, and a flag if it passes the cuts.
import package::tracking::following::{arrive, planMove, startWalker, storeTaken, takeHits};
import package::tracking::growing::{finishCandidate, seedOf, startCandidate};
import package::lib::kalman::WIDENING;
import package::lib::maths::HUGE;

struct Picking { isOn: u32, first: u32 }

var<uniform> picking: Picking;
// As pick_tracklets leaves them: the number picked, and from `first` on their indices.
var<storage> claims: array<u32>;

fn each(thread: u32) {
  var index = thread;
  if (picking.isOn != 0u) {
    if (thread >= claims[0]) { return; }
    index = claims[picking.first + thread];
  }
  var seed = seedOf(index);
  var best = startCandidate(index, seed);
  var sense = 1.0;
  loop {
    // The way in starts from what the way out knows.
    best.qopError /= select(1.0, WIDENING, sense < 0.0);
    var walker = startWalker(seed, sense, best);
    best.score = -HUGE;
    loop {
      let plan = planMove(walker, sense);
      if (plan.ended > best.score) {
        best = walker.progress;
        best.score = plan.ended;
      }
      if (!plan.isLast) {
        let arrival = arrive(walker, plan, seed, sense);
        walker = takeHits(arrival, plan, arrival.shortlist);
        storeTaken(index, walker);
      }
      continuing { break if plan.isLast; }
    }
    seed = seed.zyx;
    sense = -sense;
    continuing { break if sense > 0.0; }
  }
  finishCandidate(index, seed, best);
}
