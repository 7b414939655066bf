// Kalman filters for one projection each, in scalar arithmetic (after Liu, Li and Wang, "FastTrack: A Highly
// Efficient and Generic GPU-Based Multi-object Tracking Method with Parallel Kalman Filter", 2023). They hold the
// errors; the caller moves the state.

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
