import package::lib::cholesky::{factor3, solve3};
import package::lib::scalar_filter::{Straight, predictStraight, updateStraight};

var<storage, read_write> values: array<vec4f>;

fn each(index: u32) {
  // Three hits of unit variance, a unit apart, starting from the first two.
  let last = updateStraight(predictStraight(Straight(1.0, 1.0, 2.0), 1.0), 1.0);
  values[0] = vec4f(last.a, last.b, last.c, 0.0);
  let sound = factor3(mat3x3f(4.0, 2.0, 1.0, 2.0, 5.0, 3.0, 1.0, 3.0, 6.0));
  values[1] = vec4f(solve3(sound, vec3f(3.0, 1.0, 13.0)), f32(sound.isSound));
  values[2].x = f32(factor3(mat3x3f(1.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0)).isSound);
}
