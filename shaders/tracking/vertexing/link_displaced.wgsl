// The closest-approach graph: an edge joins two tracks that could come from one decay.
// They must meet before their first hits, away from the beam, with a momentum that points back to it.
// Takes: one of the `sharing.threads` of a displaced track per thread. They share the later tracks of its event.
// Gives: the edges' tracks, joined in `groups`.
import package::lib::beam::beam;
import package::lib::detector::enterEvent;
import package::lib::maths::cross2;
import package::lib::probe::{aboutDecay, atLeast, atMost};
import package::lib::products::NONE;
import package::tracking::vertexing::displaced::{Approach, Displaced, approachOf, crossingsOf, displaced, displacedCount, isOwnDisplaced, settings};
import package::tracking::vertexing::groups::join;

struct Sharing { threads: u32 }

var<uniform> sharing: Sharing;

// The origin cut: tracks that belong to different collisions share no decay.
fn shareOrigin(a: Displaced, b: Displaced) -> bool {
  return a.origin == NONE || b.origin == NONE || a.origin == b.origin;
}

// The flight cut: the distance from the beam.
fn flightOf(approach: Approach) -> f32 {
  return distance(approach.point.xy, beam.position.xy);
}

// The pointing cut: the sine of the transverse angle between the flight and the pair's momentum.
fn pointingOf(approach: Approach) -> f32 {
  let flight = approach.point.xy - beam.position.xy;
  let sine = abs(cross2(flight, approach.momentum.xy)) / max(length(flight) * length(approach.momentum.xy), 1e-9);
  return select(2.0, sine, dot(flight, approach.momentum.xy) > 0.0);
}

// Far cheaper than the approach: the tracks must cover some z together,
fn shareZ(own: Displaced, other: u32) -> bool {
  let zRange = displaced[other].zRange;
  return max(own.zRange.x, zRange.x) < min(own.zRange.y, zRange.y);
}

// and their circles must cross where both have been.
fn mayCross(own: Displaced, other: u32) -> bool {
  let inner = max(own.missedRadius, displaced[other].missedRadius);
  let outer = min(own.outerRadius, displaced[other].outerRadius);
  let curvatures = vec2f(own.curvature, displaced[other].curvature);
  let points = crossingsOf(mat2x2f(own.centre, displaced[other].centre), curvatures);
  let radii = vec2f(length(points[0]), length(points[1]));
  return inner < outer && (any(curvatures == vec2f()) || any((radii > vec2f(inner)) & (radii < vec2f(outer))));
}

fn isEdge(own: Displaced, other: Displaced) -> bool {
  if (!shareOrigin(own, other)) { return false; }
  let approach = approachOf(own, other);
  aboutDecay(own.track, other.track);
  return atMost(CUT_maxDistance, approach.distance, settings.maxDistance)
    && atLeast(CUT_minFlight, flightOf(approach), settings.minFlight)
    && atMost(CUT_maxPointing, pointingOf(approach), settings.maxPointing);
}

// Each test sifts 32 tracks before the next begins, so that threads that run in step do the costly ones together.
fn each(thread: u32) {
  let index = thread / sharing.threads;
  if (index >= displacedCount.count) { return; }
  let own = displaced[index];
  enterEvent(own.event);
  for (var first = index + 1u + thread % sharing.threads; isOwnDisplaced(first); first += 32u * sharing.threads) {
    var passed = 0u;
    for (var bit = 0u; bit < 32u && isOwnDisplaced(first + bit * sharing.threads); bit++) {
      passed |= u32(shareZ(own, first + bit * sharing.threads)) << bit;
    }
    for (var left = passed; left != 0u; left &= left - 1u) {
      let bit = firstTrailingBit(left);
      passed ^= u32(!mayCross(own, first + bit * sharing.threads)) << bit;
    }
    for (var left = passed; left != 0u; left &= left - 1u) {
      let other = first + firstTrailingBit(left) * sharing.threads;
      if (isEdge(own, displaced[other])) { join(index, other); }
    }
  }
}
