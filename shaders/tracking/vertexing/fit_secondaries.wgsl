// Fits the tracks of each component of the graph to a point, by iterated least squares. The component's first track does
// the work.
// Takes: a displaced track per thread, the `groups` from list_members, the tracks' `innerStates`, and the primary vertices.
// Gives: a secondary vertex in `found`, with its momentum, masses and origin, and a flag if it passes the χ² cut.
import package::lib::cholesky::{factor3, inverse3, solve3};
import package::lib::detector::{currentEvent, enterEvent};
import package::lib::helix::{arcToPoint, momentumOf, toTrackFrame};
import package::lib::kalman::{Estimate, displace, transport};
import package::lib::material::PION_MASS;
import package::lib::maths::{HUGE, inverse2, isFinite};
import package::lib::probe::{aboutDecay, atMost};
import package::lib::products::{NONE, SECONDARY, Vertex};
import package::tracking::vertexing::displaced::{approachOf, displaced, settings};
import package::tracking::vertexing::groups::{firstPartnerOf, nextMember, rootOf};
import package::tracking::vertexing::normal_equations::{Equations, addTrack};
import package::tracking::vertexing::primaries::{firstPrimary, isOwnPrimary, primaries};

const PROTON_MASS = 0.93827209;
const ITERATIONS = 4;

var<storage> innerStates: array<Estimate>;
var<storage, read_write> found: array<Vertex>;
var<storage, read_write> flags: array<u32>;

// Written so that the large energies and momenta of a fast pair do not cancel.
fn massOf(a: vec3f, massA: f32, b: vec3f, massB: f32) -> f32 {
  let p = vec2f(length(a), length(b));
  let m2 = vec2f(massA * massA, massB * massB);
  let e = sqrt(p * p + m2);
  let opening = a / p.x - b / p.y;
  let excess = (dot(m2, (p * p).yx) + m2.x * m2.y) / (e.x * e.y + p.x * p.y);
  return sqrt(m2.x + m2.y + 2.0 * excess + p.x * p.y * dot(opening, opening));
}

// The primary vertex that the flight line passes nearest in z.
fn originOf(vertex: Vertex, heading: vec3f) -> u32 {
  var nearest = NONE;
  var least = HUGE;
  for (var i = firstPrimary(); isOwnPrimary(i); i++) {
    let flight = vertex.position - primaries[i].position;
    let residual = abs(flight.z - length(flight.xy) * heading.z / max(length(heading.xy), 1e-6));
    if (residual < least) {
      least = residual;
      nearest = i;
    }
  }
  return nearest;
}

fn each(index: u32) {
  flags[index] = 0u;
  let partner = firstPartnerOf(index);
  if (partner == NONE || rootOf(index) != index) { return; }
  enterEvent(displaced[index].event);
  var vertex = Vertex();
  let approach = approachOf(displaced[index], displaced[partner]);
  vertex.position = approach.point;
  // Whether some track has no momentum.
  var isBlind = false;
  var isSound = true;
  var pair = mat2x3f();
  for (var iteration = 0; iteration < ITERATIONS; iteration++) {
    var sums = Equations();
    vertex = Vertex(vertex.position, SECONDARY, mat3x3f(), vec3f(), 0, 0.0, -3.0, 0u, 0.0, 0.0, 0.0, NONE, 0u, currentEvent, 0.0);
    for (var i = index; i != NONE; i = nextMember(i)) {
      let track = displaced[i];
      let near = transport(innerStates[track.track], arcToPoint(track.state, track.curvature, vertex.position.xy));
      let weight = inverse2(near.covariance.pp);
      sums = addTrack(sums, near.state, weight, vertex.position);
      // Passing through the vertex improves the track's direction and momentum.
      let pull = weight * toTrackFrame(near.state, vertex.position - near.state.position);
      let momentum = momentumOf(displace(near.state, vec2f(), near.covariance.dp * pull));
      pair = mat2x3f(momentum, pair[0]);
      vertex.momentum += momentum;
      vertex.charge += i32(sign(near.state.qop));
      vertex.sumPt2 += dot(momentum.xy, momentum.xy);
      isBlind |= near.state.qop == 0.0;
      vertex.trackCount++;
      vertex.ndf += 2.0;
    }
    let factor = factor3(sums.matrix);
    isSound = isSound && factor.isSound;
    vertex.covariance = inverse3(factor);
    vertex.chi2 = sums.chi2;
    if (iteration < ITERATIONS - 1) { vertex.position += solve3(factor, sums.side); }
  }

  if (vertex.trackCount == 2u && vertex.charge == 0 && vertex.sumPt2 > 0.0) {
    let firstIsFaster = length(pair[0]) > length(pair[1]);
    vertex.massK0S = massOf(pair[0], PION_MASS, pair[1], PION_MASS);
    vertex.massLambda = massOf(select(pair[1], pair[0], firstIsFaster), PROTON_MASS, select(pair[0], pair[1], firstIsFaster), PION_MASS);
  }
  vertex.origin = originOf(vertex, select(vertex.momentum, approach.momentum, isBlind));
  found[index] = vertex;
  isSound = isSound && isFinite(vertex.chi2 + vertex.massLambda + dot(vertex.position, vertex.momentum));
  aboutDecay(displaced[index].track, displaced[partner].track);
  flags[index] = u32(isSound && atMost(CUT_maxChi2, vertex.chi2 / vertex.ndf, settings.maxChi2));
}
