// The histogram of track z, in which each track is spread according to its error. A sharp track counts 1 at its centre.
// Takes: a bin of an event per thread, and the `census` from select_beam_tracks.
// Gives: `bins`, whose peaks seed the primary vertices.
import package::lib::detector::enterEvent;
import package::tracking::vertexing::census::{axis, heightOf};

var<storage, read_write> bins: array<f32>;

fn each(index: u32) {
  enterEvent(index / axis.bins);
  bins[index] = heightOf(index % axis.bins);
}
