import package::lib::helix::{TrackState, advance};

var<storage, read_write> states: array<TrackState>;

fn each(index: u32) {
  states[index] = advance(states[index], 100.0).state;
}
