// Finds the beam from tracks that pass near it. Seen along z each is a short straight line there, and the beam is
// where most of them cross: a grid of trial points is scored, and the best refined by reweighted least squares.
import package::gpu::tally::Count;
import package::lib::beam::beam;
import package::lib::detector::currentEvent;
import package::lib::helix::{TrackState, alongHelix, arcToPoint};
import package::lib::maths::{cross2, square};

struct BeamLine { direction: vec2f, offset: f32, variance: f32, weight: f32, event: u32 }
struct Stride { first: u32, end: u32, step: u32 }
struct Settings { maxD0: f32, minSignificance: f32 }

// Of a row of trial points: the best one and its score, and the sum of all scores.
struct BeamRow { trial: u32, score: f32, sum: f32 }

// The normal equations of some lines about a point, which has this covariance.
struct BeamSums {
  point: vec2f,
  covariance: mat2x2f,
  information: mat2x2f,
  pull: vec2f,
  // The lines through the point, and through the nominal beam.
  through: vec2f,
}

const SIDE = 48u;
// The threads that share an event's lines, for each trial point and in the fit.
const SCORE_PARTS = 4u;
const FIT_PARTS = 32u;
// More lines than this add nothing but time, so only every so many are taken.
const MAX_LINES = 4000u;

var<uniform> settings: Settings;
var<uniform> lineCount: Count;
var<storage, read_write> lines: array<BeamLine>;
var<storage> rows: array<BeamRow>;
var<storage> parts: array<BeamSums>;

// Its offset is from where the beam was thought to be.
fn beamLineOf(state: TrackState, curvature: f32, variance: f32, weight: f32) -> BeamLine {
  let near = alongHelix(state, curvature, arcToPoint(state, curvature, beam.position.xy));
  return BeamLine(near.direction, cross2(near.direction, near.position.xy - beam.position.xy), variance, weight, currentEvent);
}

fn spacing() -> f32 {
  return 2.0 * settings.maxD0 / f32(SIDE);
}

fn trialPoint(index: u32) -> vec2f {
  return (vec2f(vec2u(index % SIDE, index / SIDE)) + 0.5) * spacing() - settings.maxD0;
}

// The lines are in order of event.
fn firstLineOf(event: u32) -> u32 {
  var low = 0u;
  var high = lineCount.count;
  while (low < high) {
    let middle = (low + high) / 2u;
    if (lines[middle].event < event) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// One of `count` parts of the lines of the thread's event that are taken.
fn partOfLines(part: u32, count: u32) -> Stride {
  let first = firstLineOf(currentEvent);
  let end = firstLineOf(currentEvent + 1u);
  let step = (end - first) / MAX_LINES + 1u;
  return Stride(first + part * step, end, count * step);
}

// Of the thread's event, as if its grid were one row.
fn bestTrial() -> BeamRow {
  var best = BeamRow(0u, -1.0, 0.0);
  for (var i = currentEvent * SIDE; i < (currentEvent + 1u) * SIDE; i++) {
    best.sum += rows[i].sum;
    if (rows[i].score > best.score) { best = BeamRow(rows[i].trial, rows[i].score, best.sum); }
  }
  return best;
}

// Of the thread's event, in a fixed order.
fn totalOfParts() -> BeamSums {
  var total = parts[currentEvent * FIT_PARTS];
  // The search area stands in for lines, where they all run one way.
  total.information += mat2x2f(1.0, 0.0, 0.0, 1.0) * (1.0 / square(settings.maxD0));
  for (var i = currentEvent * FIT_PARTS + 1u; i < (currentEvent + 1u) * FIT_PARTS; i++) {
    total.information += parts[i].information;
    total.pull += parts[i].pull;
    total.through += parts[i].through;
  }
  return total;
}

fn residualOf(line: BeamLine, point: vec2f) -> f32 {
  return line.offset - cross2(line.direction, point);
}

// 1 for a line through the point. `blur` is how well the point itself is known.
fn closeness(line: BeamLine, point: vec2f, blur: f32) -> f32 {
  return exp(-0.5 * min(square(residualOf(line, point)) / (line.variance + square(blur)), 100.0));
}
