// Works out each tracklet's curvature, and scores it against the density of hits around it.
// Takes: a tracklet that has only its hits per thread, the hits and the grid.
// Gives: the tracklet's curvature, its error, `score` and `extension`, in place.
import package::lib::detector::enterEventOf;
import package::lib::products::{Hit, Tracklet};
import package::silicon::tracklet_search::trackletOf;

var<storage> hits: array<Hit>;
var<storage, read_write> tracklets: array<Tracklet>;

fn each(index: u32) {
  let own = tracklets[index].hits;
  enterEventOf(own[0]);
  tracklets[index] = trackletOf(own, hits[own[0]], hits[own[1]], hits[own[2]]);
}
