import package::fitting::route::{used, usedCount};
import package::lib::helix::{arcToPoint, curvatureOf};
import package::lib::kalman::{Estimate, Matrix5, transform, transport};
import package::lib::maths::{angleOf, cross2, diagonal3, isFinite, square};
import package::lib::products::{DIVERGED, FITTED, Track};

fn failedTrack(status: u32, passIndex: u32) -> Track {
  var track: Track;
  track.status = status;
  track.passIndex = passIndex;
  track.hits = used;
  return track;
}

// From an estimate near the track's closest approach to the z axis.
fn trackOf(near: Estimate, chi2: f32, passIndex: u32) -> Track {
  let curvature = curvatureOf(near.state);
  let estimate = transport(near, arcToPoint(near.state, curvature, vec2f()));
  let state = estimate.state;
  let d0 = cross2(state.direction, state.position.xy);
  // Turning the track slides its perigee along it, by this much per radian.
  let slide = -d0 / (1.0 + curvature * d0);
  let toPerigee = Matrix5(
    mat2x2f(1.0, 0.0, 0.0, 1.0),
    mat3x2f(0.0, state.slope * slide, 0.0, 0.0, 0.0, 0.0),
    mat2x3f(),
    diagonal3(vec3f(1.0 + curvature * slide, -1.0 / (1.0 + square(state.slope)), 1.0)),
  );
  let c = transform(toPerigee, estimate.covariance);
  let covariance = array(
    c.pp[0].x,
    c.pp[0].y, c.pp[1].y,
    c.dp[0].x, c.dp[1].x, c.dd[0].x,
    c.dp[0].y, c.dp[1].y, c.dd[0].y, c.dd[1].y,
    c.dp[0].z, c.dp[1].z, c.dd[0].z, c.dd[1].z, c.dd[2].z,
  );
  var everything = d0 + state.position.z + state.slope + state.qop + chi2;
  for (var i = 0; i < 15; i++) { everything += covariance[i]; }
  let leastVariance = min(min(c.pp[0].x, c.pp[1].y), min(c.dd[0].x, min(c.dd[1].y, c.dd[2].z)));
  if (!isFinite(everything) || leastVariance <= 0.0) { return failedTrack(DIVERGED, passIndex); }
  let theta = angleOf(vec2f(state.slope, 1.0));
  return Track(d0, state.position.z, angleOf(state.direction), theta, state.qop, covariance, chi2, 2u * usedCount - 5u, FITTED, passIndex, used);
}
