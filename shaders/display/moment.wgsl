// The part of a stream that is shown. Any other event binds something else for its times.
struct Moment { isStream: u32, start: f32, end: f32 }

var<uniform> moment: Moment;
var<storage> times: array<f32>;

// The colour, or none if the hit is of another time.
fn colourNow(colour: u32, hit: u32) -> u32 {
  return select(0u, colour, moment.isStream == 0u || (times[hit] >= moment.start && times[hit] <= moment.end));
}
