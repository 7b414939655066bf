// A track's state and its motion. Arcs are measured in the transverse plane, and positive curvature turns left.
import package::lib::field::{CURVATURE_PER_TESLA, fieldAt};
import package::lib::maths::{HUGE, angleOf, asinOver, atanOver, cross2, leftOf, nonZero, rotate, sinc, unitVector};
import package::lib::products::Track;

struct TrackState {
  position: vec3f,
  // dz per unit arc, cot θ.
  slope: f32,
  // (cos φ, sin φ)
  direction: vec2f,
  qop: f32,
}

fn stateAtPerigee(track: Track) -> TrackState {
  let direction = unitVector(track.phi);
  let polar = unitVector(track.theta);
  return TrackState(vec3f(track.d0 * leftOf(direction), track.z0), polar.x / max(polar.y, 1e-6), direction, track.qop);
}

// Path length per unit arc, p / pT.
fn stretchOf(slope: f32) -> f32 {
  return sqrt(1.0 + slope * slope);
}

// 0 for a track with no momentum.
fn momentumOf(state: TrackState) -> vec3f {
  return f32(state.qop != 0.0) * vec3f(state.direction, state.slope) / (stretchOf(state.slope) * max(abs(state.qop), 1e-6));
}

// The Lorentz force, as the change of φ and of slope per unit arc and unit q/p.
fn bendOf(state: TrackState) -> vec2f {
  let field = fieldAt(state.position);
  let turning = state.slope * dot(field.xy, state.direction) - field.z;
  let tilting = (1.0 + state.slope * state.slope) * cross2(state.direction, field.xy);
  return CURVATURE_PER_TESLA * stretchOf(state.slope) * vec2f(turning, tilting);
}

fn curvatureOf(state: TrackState) -> f32 {
  return state.qop * bendOf(state).x;
}

// Along an exact helix, by up to half a turn.
fn alongHelix(state: TrackState, curvature: f32, arc: f32) -> TrackState {
  let half = 0.5 * curvature * arc;
  let turn = unitVector(half);
  let chord = rotate(state.direction, turn);
  let position = state.position + arc * vec3f(sinc(clamp(half, -2.0, 2.0)) * chord, state.slope);
  return TrackState(position, state.slope, normalize(rotate(chord, turn)), state.qop);
}

struct Motion {
  state: TrackState,
  // bendOf, averaged over the step.
  bend: vec2f,
}

// One fourth-order Runge-Kutta-Nyström step, taken about a helix instead of a straight line. It samples the force at
// the start, middle and end, and is exact where the field is uniform.
fn advance(start: TrackState, arc: f32) -> Motion {
  var bend = bendOf(start);
  var mean = bend;
  var early = bend;
  for (var stage = 1; stage <= 2; stage++) {
    let reach = 0.5 * f32(stage) * arc;
    var probe = alongHelix(start, start.qop * bend.x, reach);
    probe.slope += start.qop * bend.y * reach;
    probe.position.z += 0.5 * start.qop * bend.y * reach * reach;
    bend = bendOf(probe);
    mean += bend * select(1.0, 4.0, stage == 1);
    early += bend * select(0.0, 2.0, stage == 1);
  }
  mean /= 6.0;
  // Bending that comes early in the step moves its end further than the mean would.
  let shift = start.qop * arc * arc * (early / 6.0 - vec2f(0.5 * mean.x, 0.0));
  var end = alongHelix(start, start.qop * mean.x, arc);
  let sideways = leftOf(start.direction + end.direction);
  end.position += vec3f(shift.x * sideways / max(length(sideways), 1e-6), shift.y);
  end.slope += start.qop * mean.y * arc;
  return Motion(end, mean);
}

// The arc to the transverse point of the helix that is nearest to `point`.
fn arcToPoint(state: TrackState, curvature: f32, point: vec2f) -> f32 {
  let offset = point - state.position.xy;
  let ahead = dot(offset, state.direction);
  let inward = 1.0 - curvature * cross2(state.direction, offset);
  if (inward < 0.1) { return angleOf(vec2f(inward, curvature * ahead)) / nonZero(curvature, 1e-12); }
  return ahead / inward * atanOver(curvature * ahead / inward);
}

// The arc to a radius, on the outgoing half of the helix: negative for a smaller radius, HUGE if it is never reached.
fn arcToRadius(state: TrackState, curvature: f32, radius: f32) -> f32 {
  // In u = tan(κs/2) / (κ/2) the condition is a quadratic, and this root of it does not cancel.
  let gap = radius * radius - dot(state.position.xy, state.position.xy);
  let outward = dot(state.position.xy, state.direction);
  let curl = 1.0 + curvature * cross2(state.direction, state.position.xy) - 0.25 * gap * curvature * curvature;
  let discriminant = outward * outward + gap * curl;
  let u = gap / nonZero(outward + sqrt(max(discriminant, 0.0)), 1e-6);
  return select(HUGE, u * atanOver(0.5 * curvature * u), discriminant > 0.0);
}

fn arcOfChord(chord: f32, curvature: f32) -> f32 {
  return chord * asinOver(0.5 * curvature * chord);
}

fn curvatureThrough(a: vec2f, b: vec2f, c: vec2f) -> f32 {
  return 2.0 * cross2(b - a, c - b) / max(distance(a, b) * distance(b, c) * distance(a, c), 1e-12);
}

// The state at `inner` (side −1) or `outer` (side +1) of the helix through both with this curvature. Its q/p is 0.
fn helixThrough(inner: vec3f, outer: vec3f, curvature: f32, side: f32) -> TrackState {
  let chord = max(distance(inner.xy, outer.xy), 1e-6);
  let sine = clamp(0.5 * side * curvature * chord, -1.0, 1.0);
  let direction = rotate((outer.xy - inner.xy) / chord, vec2f(sqrt(1.0 - sine * sine), sine));
  let slope = (outer.z - inner.z) / arcOfChord(chord, curvature);
  return TrackState(select(inner, outer, side > 0.0), slope, direction, 0.0);
}

// The d0 of the circle through this state, in a form that holds for straight tracks too.
fn impactOf(state: TrackState, curvature: f32) -> f32 {
  let point = state.position.xy;
  let left = leftOf(state.direction);
  return (curvature * dot(point, point) + 2.0 * dot(point, left)) / (1.0 + length(curvature * point + left));
}

// Where a displacement carries the track, in its own frame: u to its left, and v along z at the same arc.
fn toTrackFrame(state: TrackState, displacement: vec3f) -> vec2f {
  let ahead = dot(displacement.xy, state.direction);
  return vec2f(cross2(state.direction, displacement.xy), displacement.z - state.slope * ahead);
}
