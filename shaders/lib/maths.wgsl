// WGSL's own sin, cos, atan2 and asin may be off by 5e-4, which is half a millimetre at one metre.
// These are good to a few parts in 1e7.

const PI = 3.14159265358979;
const TAU = 2.0 * PI;
// Stands in for infinity, which WGSL does not promise.
const HUGE = 1e18;

fn square(x: f32) -> f32 {
  return x * x;
}

fn cross2(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

// The vector turned a quarter turn anticlockwise.
fn leftOf(v: vec2f) -> vec2f {
  return vec2f(-v.y, v.x);
}

// Turns v by the angle of the unit vector `turn`.
fn rotate(v: vec2f, turn: vec2f) -> vec2f {
  return turn.x * v + turn.y * leftOf(v);
}

// Keeps a divisor away from zero without changing its sign.
fn nonZero(x: f32, least: f32) -> f32 {
  return select(max(x, least), min(x, -least), x < 0.0);
}

// sin(x) / x for |x| ≤ π/2, by its Taylor series.
fn sinc(x: f32) -> f32 {
  let y = x * x;
  return 1.0 + y * (-1.0 / 6.0 + y * (1.0 / 120.0 + y * (-1.0 / 5040.0 + y * (1.0 / 362880.0 - y / 39916800.0))));
}

// (cos, sin) of an angle.
fn unitVector(angle: f32) -> vec2f {
  let half = 0.5 * (angle - TAU * floor(angle / TAU + 0.5));
  let y = half * half;
  let s = half * sinc(half);
  let c = 1.0 + y * (-0.5 + y * (1.0 / 24.0 + y * (-1.0 / 720.0 + y * (1.0 / 40320.0 + y * (-1.0 / 3628800.0 + y / 479001600.0)))));
  return vec2f(1.0 - 2.0 * s * s, 2.0 * s * c);
}

// atan(x) / x for |x| ≤ 1, given x² (Abramowitz and Stegun, 4.4.49). Roots and divisions would cost several times more.
fn atanSeries(y: f32) -> f32 {
  let high = -0.0752896400 + y * (0.0429096138 + y * (-0.0161657367 + y * 0.0028662257));
  return 1.0 + y * (-0.3333314528 + y * (0.1999355085 + y * (-0.1420889944 + y * (0.1065626393 + y * high))));
}

// atan(x) / x
fn atanOver(x: f32) -> f32 {
  let inverse = 1.0 / max(abs(x), 1.0);
  let series = atanSeries(square(min(abs(x), inverse)));
  return select(series, inverse * (0.5 * PI - inverse * series), abs(x) > 1.0);
}

// atan2(v.y, v.x)
fn angleOf(v: vec2f) -> f32 {
  let size = abs(v);
  let tangent = min(size.x, size.y) / max(max(size.x, size.y), 1e-30);
  let least = tangent * atanSeries(tangent * tangent);
  let acute = select(least, 0.5 * PI - least, size.y > size.x);
  return select(acute, PI - acute, v.x < 0.0) * select(1.0, -1.0, v.y < 0.0);
}

// asin(x) / x, with x held within ±1. Beyond a half it uses asin(x) = π/2 − 2 asin √((1 − x) / 2), as Cephes does.
fn asinOver(x: f32) -> f32 {
  let size = min(abs(x), 1.0);
  let y = min(size * size, 0.5 - 0.5 * size);
  let series = 1.0 + y * (0.16666752422 + y * (0.074953002686 + y * (0.045470025998 + y * (0.024181311049 + y * 0.042163199048))));
  return select(series, (0.5 * PI - 2.0 * sqrt(y) * series) / max(size, 0.5), size > 0.5);
}

fn arcsine(x: f32) -> f32 {
  return clamp(x, -1.0, 1.0) * asinOver(x);
}

fn outer2(a: vec2f) -> mat2x2f {
  return mat2x2f(a * a.x, a * a.y);
}

fn diagonal3(d: vec3f) -> mat3x3f {
  return mat3x3f(d.x, 0.0, 0.0, 0.0, d.y, 0.0, 0.0, 0.0, d.z);
}

fn inverse2(m: mat2x2f) -> mat2x2f {
  return mat2x2f(m[1].y, -m[0].y, -m[1].x, m[0].x) * (1.0 / nonZero(determinant(m), 1e-30));
}

// By its bits, as a compiler may assume that comparisons never meet a NaN.
fn isFinite(x: f32) -> bool {
  return (bitcast<u32>(x) & 0x7f800000u) != 0x7f800000u;
}
