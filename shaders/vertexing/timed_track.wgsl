struct TimedTrack { time: f32, track: u32 }
