// Compass tries every combination of a track's windows. Each hit that one can start from has a thread of its own.
import package::forward::compass::{MAX_CANDIDATES, PlaneWindow};
import package::lib::products::NONE;

// For each track: the hits of the first plane's window, and then of the fourth's.
const STARTS = 2u * MAX_CANDIDATES;

// `places` has a byte for each plane, with the hit's place in its window. The size is in mrad, and the cost is HUGE
// where no kick passed.
struct Kick { places: u32, size: f32, cost: f32 }

var<storage> windows: array<PlaneWindow>;
var<storage, read_write> kicks: array<Kick>;

// NONE beyond the window's last hit.
fn hitIn(window: u32, place: u32) -> u32 {
  return select(NONE, windows[window].hits[min(place, MAX_CANDIDATES - 1u)], place < MAX_CANDIDATES);
}
