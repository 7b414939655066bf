// The fast fit: the bending plane and the r–z plane are filtered apart, along a helix in the field at each step's
// middle. It has no smoother and so no outliers, and it leaves out the correlation between the planes.
import package::fitting::fit::{fits, isOpen, layerAt, positionAt, settings};
import package::fitting::route::{Stop, beamStates, candidates, innerStates, nextStop, shareOf, startOfRoute};
import package::lib::detector::detector;
import package::lib::helix::{TrackState, alongHelix, bendOf, toTrackFrame};
import package::lib::kalman::{Covariance, Estimate, displace, effectOf, hitCovariance};
import package::lib::maths::square;
import package::lib::products::NONE;
import package::lib::scalar_filter::{Bent, Straight, predictBent, predictStraight, updateBent, updateStraight};

fn estimateOf(state: TrackState, u: Bent, v: Straight) -> Estimate {
  let dd = mat3x3f(u.c, 0.0, u.f, 0.0, v.c, 0.0, u.f, 0.0, u.g);
  return Estimate(state, Covariance(mat2x2f(u.a, 0.0, 0.0, v.a), mat2x3f(u.b, 0.0, u.e, 0.0, v.b, 0.0), dd));
}

fn each(track: u32) {
  if (!isOpen(track)) { return; }
  let qop = candidates[track].qop;
  let start = startOfRoute(track);
  let c = start.covariance;
  var state = start.state;
  var u = Bent(c.pp[0].x, 0.0, c.dd[0].x, 0.0, 0.0, c.dd[2].z);
  var v = Straight(c.pp[1].y, 0.0, c.dd[1].y);
  var chi2 = 0.0;
  var left = fits[track].hitCount - 1u;
  var stop = Stop(left, layerAt(track, left), 0.0, true);
  var bend = bendOf(state);
  loop {
    let effect = effectOf(detector.layers[stop.layer], state, shareOf(track, stop), -1.0, qop, settings.scatteringScale);
    state.qop *= effect.qopFactor;
    u.c += effect.noise.x;
    v.c += effect.noise.y;
    // A kink in r–z changes pT, which this plane can only take for a change of q/p.
    u.g += effect.noise.z + effect.noise.y * square(state.qop * state.slope / (1.0 + square(state.slope)));
    if (stop.place == 0u) { innerStates[track] = estimateOf(state, u, v); }

    stop = nextStop(track, state, state.qop * bend.x, stop.layer, left);
    bend = bendOf(alongHelix(state, state.qop * bend.x, 0.5 * stop.arc));
    let tilt = 0.5 * state.qop * bend.y * stop.arc;
    state.slope += tilt;
    state = alongHelix(state, state.qop * bend.x, stop.arc);
    state.slope += tilt;
    u = predictBent(u, stop.arc, bend.x * stop.arc);
    v = predictStraight(v, stop.arc);
    if (stop.layer == NONE) { break; }
    if (stop.place == NONE) { continue; }

    let errors = hitCovariance(detector.layers[stop.layer], state);
    let residual = toTrackFrame(state, positionAt(track, stop.place) - state.position);
    let pull = residual / vec2f(u.a + errors[0].x, v.a + errors[1].y);
    chi2 += dot(residual, pull);
    state = displace(state, vec2f(u.a, v.a) * pull, vec3f(u.b, v.b, u.e) * pull.xyx);
    u = updateBent(u, errors[0].x);
    v = updateStraight(v, errors[1].y);
    left--;
  }
  beamStates[track] = estimateOf(state, u, v);
  fits[track].chi2 = chi2;
}
