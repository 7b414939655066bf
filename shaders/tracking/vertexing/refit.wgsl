// The second half of an iteration of the adaptive fit: a trial moves to the least-squares point of its tracks.
import package::gpu::exact_sums::{takeSum, takeSums};
import package::lib::beam::beam;
import package::lib::cholesky::{factor3, inverse3, solve3};
import package::lib::maths::diagonal3;
import package::tracking::vertexing::adaptive::{DIAGONAL, DOUBT, OFF_DIAGONAL, SIDE, SUMS, Trial, WEIGHT, drift, trials};
import package::tracking::vertexing::beam_track::settings;

// It has a weight of 0 if it is given up.
fn refit(index: u32) -> Trial {
  let trial = trials[index];
  if (trial.weight == 0.0) { return trial; }
  let first = SUMS * index;
  // Without the beam spot, a loose one still keeps two nearly parallel tracks from running away.
  let size = select(vec3f(1.0, 1.0, 1e3), beam.size, settings.useBeamSpot != 0u);
  let on = takeSums(first + DIAGONAL) + 1.0 / (size * size);
  let off = takeSums(first + OFF_DIAGONAL);
  let factor = factor3(mat3x3f(on.x, off.z, off.y, off.z, on.y, off.x, off.y, off.x, on.z));
  let shift = solve3(factor, takeSums(first + SIDE) + (beam.position - trial.position) / (size * size));
  // Not knowing which tracks are its own costs a vertex information, which the weights alone do not show. It also
  // shortens each step by the share that is left, so a longer one saves iterations.
  let known = inverse3(factor);
  let left = 1.0 - takeSum(first + DOUBT) * known[2].z;
  let widening = diagonal3(vec3f(1.0, 1.0, inverseSqrt(max(left, 0.25))));
  let position = trial.position + shift * vec3f(1.0, 1.0, 1.0 / max(left, 0.5));
  let isKept = factor.isSound && abs(position.z - trial.seedZ) <= drift();
  let weight = takeSum(first + WEIGHT);
  return Trial(select(trial.position, position, isKept), select(0.0, weight, isKept), widening * known * widening, trial.seedZ, trial.event);
}
