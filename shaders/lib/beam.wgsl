// See `BeamSpot` in src/event/detector.ts.
struct Beam { position: vec3f, size: vec3f }

var<uniform> beam: Beam;
