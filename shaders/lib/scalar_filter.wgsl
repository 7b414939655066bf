// Kalman filters for one projection each, in scalar arithmetic (after Liu, Li and Wang, "FastTrack: A Highly
// Efficient and Generic GPU-Based Multi-object Tracking Method with Parallel Kalman Filter", 2023).
import package::lib::helix::{TrackState, toTrackFrame};
import package::lib::kalman::{Covariance, Estimate, MaterialEffect, displace};
import package::lib::maths::square;

// Position and slope, with covariance [[a, b], [b, c]].
struct Straight { a: f32, b: f32, c: f32 }

// Position, angle and q/p. The last has covariances e and f with the others, and variance g.
struct Bent { a: f32, b: f32, c: f32, e: f32, f: f32, g: f32 }

fn predictStraight(s: Straight, step: f32) -> Straight {
  return Straight(s.a + step * (2.0 * s.b + step * s.c), s.b + step * s.c, s.c);
}

// `turn` is the change of angle over the step per unit q/p.
fn predictBent(s: Bent, step: f32, turn: f32) -> Bent {
  let shift = 0.5 * step * turn;
  let e = s.e + step * s.f + shift * s.g;
  let f = s.f + turn * s.g;
  let b = s.b + step * s.c + shift * s.f;
  let a = s.a + step * (s.b + b) + shift * (s.e + e);
  return Bent(a, b + turn * e, s.c + turn * (s.f + f), e, f, s.g);
}

// Multiplying by R/S, where the textbook subtracts, keeps f32 from cancelling.
fn updateStraight(s: Straight, variance: f32) -> Straight {
  let weight = 1.0 / (s.a + variance);
  return Straight(s.a * variance * weight, s.b * variance * weight, s.c - s.b * s.b * weight);
}

fn updateBent(s: Bent, variance: f32) -> Bent {
  let plain = updateStraight(Straight(s.a, s.b, s.c), variance);
  let weight = 1.0 / (s.a + variance);
  return Bent(plain.a, plain.b, plain.c, s.e * variance * weight, s.f - s.b * s.e * weight, s.g - s.e * s.e * weight);
}

// A state, with its errors in the bending plane and along z.
struct Split { state: TrackState, u: Bent, v: Straight }

fn splitOf(estimate: Estimate) -> Split {
  let c = estimate.covariance;
  return Split(estimate.state, Bent(c.pp[0].x, 0.0, c.dd[0].x, 0.0, 0.0, c.dd[2].z), Straight(c.pp[1].y, 0.0, c.dd[1].y));
}

fn estimateOf(split: Split) -> Estimate {
  let u = split.u;
  let v = split.v;
  let dd = mat3x3f(u.c, 0.0, u.f, 0.0, v.c, 0.0, u.f, 0.0, u.g);
  return Estimate(split.state, Covariance(mat2x2f(u.a, 0.0, 0.0, v.a), mat2x3f(u.b, 0.0, u.e, 0.0, v.b, 0.0), dd));
}

fn afterMaterial(before: Split, effect: MaterialEffect) -> Split {
  var split = before;
  split.state.qop *= effect.qopFactor;
  split.u.c += effect.noise.x;
  split.v.c += effect.noise.y;
  // A kink in r–z changes pT, which this plane can only take for a change of q/p.
  split.u.g += effect.noise.z + effect.noise.y * square(split.state.qop * split.state.slope / (1.0 + square(split.state.slope)));
  return split;
}

// A hit's residual over its variance, in each projection, and then its χ².
fn pullOf(split: Split, hit: vec3f, variances: vec2f) -> vec3f {
  let residual = toTrackFrame(split.state, hit - split.state.position);
  let pull = residual / (vec2f(split.u.a, split.v.a) + variances);
  return vec3f(pull, dot(residual, pull));
}

fn afterHit(split: Split, pull: vec2f, variances: vec2f) -> Split {
  let state = displace(split.state, vec2f(split.u.a, split.v.a) * pull, vec3f(split.u.b, split.v.b, split.u.e) * pull.xyx);
  return Split(state, updateBent(split.u, variances.x), updateStraight(split.v, variances.y));
}
