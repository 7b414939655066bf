// Runs a Kalman filter along a piece and on from its last hit, through any number of turns, among all the event's
// hits. The trail is cut back to where its score was highest. See following.wgsl for the method and its source.
// Takes: a piece that mark_pieces queued per thread, the grid of all hits, and their `owners`.
// Gives: its trail in `trails`, if that passes the cuts.
import package::gpu::excess::noteExcess;
import package::gpu::tally::Count;
import package::lib::detector::enterEventOf;
import package::lib::probe::{aboutHits, atLeast, isWatched, note, noteNeeded};
import package::lib::products::NONE;
import package::lib::shortlist::{Shortlist, emptyShortlist, offer, withoutFirst};
import package::silicon::circling::{MAX_STOPS, inOrder, isOfThisCrossing, isOutward, planTurn};
import package::silicon::trails::{MAX_TRAIL, nextPlace, owners, pieces, sizeOf, trails};
import package::tracking::following::{Arrival, HOLE, arrive, startWalker, takeHits};
import package::tracking::growing::{Progress, hits};

// The share by which the momenta of two pieces of one particle may differ, besides their errors.
const MOMENTUM_SPREAD = 0.3;
// A trail ends once its momentum has fallen by this factor.
const SLOWEST = 3.0;

struct Settings { minScore: f32, maxHoles: u32 }

var<uniform> settings: Settings;
var<uniform> queued: Count;

// Of the hits that fit, those that are new to the trail, and free or on a piece of like momentum.
fn eligible(piece: u32, arrival: Arrival, curvature: f32, count: u32) -> Shortlist {
  let qop = abs(arrival.walker.progress.qop);
  var list = emptyShortlist();
  for (var left = arrival.shortlist; left.items.x != NONE; left = withoutFirst(left)) {
    let hit = left.items.x;
    let owner = owners[hit];
    var isFit = (owner != piece) & isOfThisCrossing(arrival, curvature, hit);
    if (owner != NONE) {
      let errors = length(vec2f(pieces[owner].qopError, arrival.walker.progress.qopError));
      isFit &= abs(abs(pieces[owner].qop) - qop) <= MOMENTUM_SPREAD * qop + 3.0 * errors;
    }
    for (var i = 0u; i < count; i++) { isFit &= trails[piece].hits[i] != hit; }
    if (isFit) { list = offer(list, left.costs.x, hit); }
  }
  return list;
}

fn each(thread: u32) {
  if (thread >= queued.count) { return; }
  let piece = trails[thread].queue;
  let size = sizeOf(piece);
  var place = nextPlace(piece, 0u, size);
  if (place >= size || !isWatched(pieces[piece].hits[0])) { return; }
  let seed = vec3u(pieces[piece].hits[0], pieces[piece].hits[place], pieces[piece].hits[size - 1u]);
  enterEventOf(seed.x);
  var best = Progress(0u, 0u, 0u, 0.0, pieces[piece].qop, pieces[piece].qopError, 0.0);
  var walker = startWalker(seed, 1.0, best);
  var count = 0u;
  var outgoing = MAX_TRAIL;
  for (var stop = 0u; stop < MAX_STOPS; stop++) {
    // While another hit is given after this one, the walker does not search.
    walker.given = vec2u(select(NONE, pieces[piece].hits[min(place, size - 1u)], place < size));
    let plan = planTurn(walker, 1.0);
    // A piece has paid for its own end, so a trail's end costs nothing.
    if (walker.progress.score > best.score) {
      best = walker.progress;
      best.hits = count;
    }
    if (plan.isLast | (walker.progress.score < best.score + HOLE * (f32(settings.maxHoles) + 0.5))) { break; }
    // The particle has all but stopped.
    if (!(abs(walker.estimate.state.qop) <= SLOWEST * abs(pieces[piece].qop) + 10.0 * pieces[piece].qopError)) { break; }
    if (count + 4u > MAX_TRAIL) {
      noteExcess();
      break;
    }
    let wasOutward = isOutward(walker.estimate.state);
    let arrival = arrive(walker, plan, seed, 1.0);
    if (place < size) {
      walker = arrival.walker;
      place = nextPlace(piece, place, size);
      if (place >= size) { walker.progress.qop = walker.estimate.state.qop; }
      continue;
    }
    let hasTurned = wasOutward & !(isOutward(plan.estimate.state) & isOutward(arrival.walker.estimate.state));
    // A step that had to be divided is too long for the fit.
    if (hasTurned | (distance(plan.estimate.state.position, walker.estimate.state.position) > 0.0)) { outgoing = min(outgoing, count); }
    walker = takeHits(arrival, plan, eligible(piece, arrival, plan.curvature, count));
    // The limit on a candidate's hits is not for trails.
    walker.progress.hits = 0u;
    for (var taken = inOrder(walker, NONE); taken.items.x != NONE; taken = withoutFirst(taken)) {
      trails[piece].hits[count] = taken.items.x;
      count++;
    }
  }
  if (best.hits == 0u) { return; }
  aboutHits(seed.x, seed.z, trails[piece].hits[best.hits / 2u]);
  noteNeeded(CUT_maxChi2, best.worstChi2);
  note(CUT_maxHoles, f32(best.holes));
  if (!atLeast(CUT_minScore, best.score, settings.minScore)) { return; }
  trails[piece].count = best.hits;
  trails[piece].outgoing = outgoing;
  trails[piece].score = best.score;
}
