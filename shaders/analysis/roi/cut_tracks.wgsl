// Leaves out the tracks that were found in the margin about a region of interest. They keep their hits.
// Takes: a fitted track per thread, and the region.
// Gives: the status OUTSIDE_CUTS on each track that points outside it by more than its errors.
import package::lib::maths::TAU;
import package::lib::products::{FITTED, OUTSIDE_CUTS, Track};

// Without this allowance a particle at the edge would be lost half of the time.
const SIGMAS = 3.0;
// In radians: a poor fit must not bring a track in from far away.
const MAX_ALLOWANCE = 0.05;

// The middle and the half width, in φ and in θ.
struct Roi { middle: vec2f, half: vec2f }

var<uniform> roi: Roi;
var<storage, read_write> tracks: array<Track>;

fn each(index: u32) {
  if (tracks[index].status != FITTED) { return; }
  let apart = vec2f(tracks[index].phi, tracks[index].theta) - roi.middle;
  let allowance = min(SIGMAS * sqrt(vec2f(tracks[index].covariance[5], tracks[index].covariance[9])), vec2f(MAX_ALLOWANCE));
  if (any(abs(apart - TAU * round(apart / TAU)) > roi.half + allowance)) { tracks[index].status = OUTSIDE_CUTS; }
}
