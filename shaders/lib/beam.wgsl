// See `BeamSpot` in src/event/detector.ts.
struct Beam { position: vec3f, size: vec3f }

var<uniform> beam: Beam;

// A point as seen from the beam line, which need not be the z axis.
fn fromBeamLine(point: vec3f) -> vec3f {
  return point - vec3f(beam.position.xy, 0.0);
}
