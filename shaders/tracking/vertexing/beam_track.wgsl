// A track as a straight line at its closest approach to the beam spot, which is all that a primary vertex needs.
import package::lib::helix::{TrackState, toTrackFrame};

struct BeamTrack {
  state: TrackState,
  // The inverse of the position's covariance, in the track's frame.
  weight: mat2x2f,
  // Where it meets the beam line, and how well that is known.
  z: f32,
  sigmaZ: f32,
  track: u32,
  event: u32,
  // Whether it passed the cuts. If not, only `track` need be set.
  isTaken: u32,
}

struct Settings {
  method: u32,
  weighting: u32,
  minTracks: f32,
  maxChi2: f32,
  minSeparation: f32,
  maxSigmaZ: f32,
  maxCrowding: f32,
  useBeamSpot: u32,
  allowsPairs: u32,
  maxTrackSigmaZ: f32,
  maxD0Significance: f32,
  maxSeedSigmaZ: f32,
  smoothing: f32,
  maxEdge: f32,
}

var<uniform> settings: Settings;
var<storage> beamTracks: array<BeamTrack>;

// The χ² cut: how far a track passes from a point.
fn trackChi2(track: BeamTrack, point: vec3f) -> f32 {
  let residual = toTrackFrame(track.state, track.state.position - point);
  return dot(residual, track.weight * residual);
}
