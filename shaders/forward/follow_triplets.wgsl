// Follows each triplet both ways along z with a straight-line Kalman filter, over missed modules. It takes the nearest
// hit of each module if that is likelier to be the track's than an accident.
// Takes: a triplet that flag_outermost kept per thread, the grid, and the hits' times if there are any.
// Gives: a candidate of up to 20 hits in `found`, a flag if it passes the cuts, and any overflow in `excess`.
import package::gpu::excess::noteExcess;
import package::forward::pixels::{Follower, afterPixel, chi2Of, delayOf, followerOf, hasPixels, hitAt, isOnSideOf, moduleAt, modules, pointOf, runAbout, scoreOfHit, spreadAt};
import package::gpu::tally::Count;
import package::lib::detector::{currentEvent, detector, enterEventOf};
import package::lib::grid::hitIndexOf;
import package::lib::probe::{aboutHits, atLeast, noteNeeded, noteSeen};
import package::lib::products::{Candidate, GridHit, Hit, MAX_TRACK_HITS, NONE, Tracklet};

struct Settings { maxDelay: f32, maxChi2: f32, maxMissed: u32, minHits: u32, minScore: f32, crowdPenalty: f32, passIndex: u32 }

// Leaves room for the upstream hits.
const MAX_HITS = MAX_TRACK_HITS - 4u;
// Between these radii every track that crosses a station meets one of its modules.
const SURELY_COVERED = vec2f(7.5, 32.0);
const HOLE = -2.5;
// An event with more hits than this is crowded.
const USUAL_HITS = 4000.0;

var<uniform> settings: Settings;
var<uniform> hitCount: Count;
var<storage> hits: array<Hit>;
var<storage> tracklets: array<Tracklet>;
var<storage, read_write> found: array<Candidate>;
var<storage, read_write> flags: array<u32>;

var<private> taken: array<u32, MAX_TRACK_HITS>;
var<private> count: u32;
// Whether it found a hit that it had no room for.
var<private> isCutShort: bool;
var<private> total: f32;
// The χ² and the missed stations that the cuts must allow.
var<private> needed: vec2f;

// A module that the track may cross, or NONE at its end. `passed` counts the modules that it surely crossed with no
// hit, of which a station has two.
struct Crossing { layer: u32, passed: u32, z: f32, isSure: bool }

// Passes over the modules of the other side. It is apart from the search, so that neighbouring threads search together.
fn nextCrossing(follower: Follower, last: Crossing, step: u32) -> Crossing {
  var next = last;
  loop {
    next.layer += step;
    if ((next.layer >= detector.layerCount) | (next.passed > 2u * settings.maxMissed + 2u)) { break; }
    next.z = detector.layers[next.layer].position;
    let point = pointOf(follower, next.z);
    let radius = length(point);
    let isInHole = radius < modules.low - 1.0;
    if ((radius > modules.high) | (isInHole & (dot(point, follower.line.slopes) * f32(i32(step)) < 0.0))) { break; }
    let isLive = hasPixels(next.layer);
    next.isSure = isLive & (radius > SURELY_COVERED.x) & (radius < SURELY_COVERED.y);
    if (isLive & !isInHole & isOnSideOf(next.layer, point)) { return next; }
    next.passed += u32(next.isSure);
  }
  next.layer = NONE;
  return next;
}

// `step` is 1, or NONE for −1.
fn follow(seed: vec3u, step: u32) {
  var follower = afterPixel(followerOf(hits[seed.x].position, hits[seed.y].position, seed.y), hits[seed.z].position, seed.z);
  var crossing = Crossing(hits[seed.z].layer, 0u, 0.0, false);
  loop {
    crossing = nextCrossing(follower, crossing, step);
    if (crossing.layer == NONE) { break; }
    let own = moduleAt(crossing.layer);
    let spread = spreadAt(follower, crossing.z);
    let run = runAbout(follower, own, pointOf(follower, crossing.z), sqrt(settings.maxChi2 * spread));
    var nearest = GridHit(vec3f(), NONE);
    var least = settings.maxChi2;
    for (var place = run.x; place < run.y; place++) {
      let hit = hitAt(own, place);
      let chi2 = chi2Of(follower, hit.position, spread);
      aboutHits(seed.x, seed.z, hitIndexOf(hit));
      noteSeen(CUT_maxChi2, chi2);
      if (chi2 > least || delayOf(follower.hit, hitIndexOf(hit), distance(follower.line.position, hit.position)) > settings.maxDelay) { continue; }
      nearest = hit;
      least = chi2;
    }
    let missed = (max(crossing.passed, 1u) - 1u) / 2u;
    let score = scoreOfHit(own, nearest.position, spread, least) + HOLE * f32(missed);
    if ((nearest.tag == NONE) | (score <= 0.0)) {
      crossing.passed += u32(crossing.isSure);
      continue;
    }
    if (count == MAX_HITS) {
      isCutShort = true;
      return;
    }
    noteSeen(CUT_maxMissed, f32(missed));
    if (count < max(settings.minHits, 4u)) { needed = max(needed, vec2f(least, f32(missed))); }
    follower = afterPixel(follower, nearest.position, hitIndexOf(nearest));
    taken[count] = hitIndexOf(nearest);
    count++;
    total += score;
    crossing.passed = 0u;
  }
  // A track that ends where it should have gone on is doubtful.
  total += HOLE * f32(min((max(crossing.passed, 1u) - 1u) / 2u, 1u));
}

fn hitsInEvent() -> u32 {
  let last = max(currentEvent, 1u) - 1u;
  let start = select(0u, detector.eventStarts[last / 4u][last % 4u], currentEvent > 0u);
  return select(hitCount.count, detector.eventStarts[currentEvent / 4u][currentEvent % 4u], currentEvent + 1u < detector.eventCount) - start;
}

fn each(index: u32) {
  let middle = tracklets[index].hits[1];
  enterEventOf(middle);
  var seed = vec3u(tracklets[index].hits[0], middle, tracklets[index].hits[2]);
  let isForward = length(hits[seed.z].position.xy) > length(hits[seed.x].position.xy);
  if (!isForward) { seed = seed.zyx; }

  let outward = select(NONE, 1u, isForward);
  total = tracklets[index].score;
  taken[0] = seed.x;
  taken[1] = seed.y;
  taken[2] = seed.z;
  count = 3u;
  follow(seed, outward);
  let ahead = count;
  follow(seed.zyx, 0u - outward);
  for (var i = 0u; i < MAX_TRACK_HITS; i++) {
    found[index].hits[i] = select(NONE, taken[select(i + ahead - count, count - 1u - i, i < count - ahead) % MAX_TRACK_HITS], i < count);
  }
  if (count == 3u) { total -= settings.crowdPenalty * log(max(f32(hitsInEvent()) / USUAL_HITS, 1.0)); }
  found[index].score = total;
  found[index].qop = 0.0;
  found[index].qopError = 0.0;
  found[index].passIndex = settings.passIndex;
  found[index].seed = index;
  aboutHits(seed.x, seed.y, seed.z);
  if (count >= max(settings.minHits, 4u) && total >= settings.minScore) {
    noteNeeded(CUT_maxChi2, needed.x);
    noteNeeded(CUT_maxMissed, needed.y);
  }
  flags[index] = u32(atLeast(CUT_minHits, f32(count), f32(settings.minHits)) & atLeast(CUT_minScore, total, settings.minScore));
  if (isCutShort && flags[index] != 0u) { noteExcess(); }
}
