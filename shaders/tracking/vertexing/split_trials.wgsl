// A vertex with many tracks may be two collisions that gave one seed. It goes on as two, a few errors apart, and the
// separation cut later rejoins those that have no reason to stay so. Tukey's weights would never rejoin them.
// Takes: a trial per thread, after the annealing.
// Gives: in `refitted`, two trials for a strong one, none for one that is given up or too near a stronger one,
// and otherwise the same one.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::detector::enterEvent;
import package::tracking::vertexing::adaptive::{TUKEY, Trial, isSeparate, trials};
import package::tracking::vertexing::beam_track::settings;

const MIN_WEIGHT = 20.0;
const OFFSET = 4.0;

var<storage, read_write> refitted: array<Trial>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let whole = trials[index];
  enterEvent(whole.event);
  var parts = 0.0;
  if (whole.weight > 0.0 && isSeparate(index, false)) { parts = 1.0 + f32(whole.weight >= MIN_WEIGHT && settings.weighting != TUKEY); }
  for (var part = 0.0; part < parts; part += 1.0) {
    var trial = whole;
    trial.position.z += (2.0 * part + 1.0 - parts) * OFFSET * sqrt(whole.covariance[2].z);
    trial.weight /= parts;
    if (emit()) { refitted[emitSlot()] = trial; }
  }
  endEmit(index);
}
