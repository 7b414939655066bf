// Flags the links or tracklets that may be of a track of the region of interest. A tracklet has a circle of its own,
// and a link is given the one through the beam, with the room that the pass's cuts on d0 and pT leave.
// Takes: a link or tracklet of `items` per thread, and the hits.
// Gives: `flags`, 1 for each to keep.
import package::lib::beam::fromBeamLine;
import package::lib::detector::{DISC, detector, enterEventOf};
import package::lib::field::centralBend;
import package::lib::helix::{arcOfChord, curvatureThrough};
import package::lib::maths::{TAU, angleOf, arcsine, leftOf, rotate, unitVector};
import package::lib::products::Hit;

struct Aim {
  phi: f32,
  halfPhi: f32,
  // The range of η, as angles to the transverse plane.
  angles: vec2f,
  // A seed's direction may be least + scattering / pT from its track's, in radians.
  least: f32,
  scattering: f32,
  minPt: f32,
  maxD0: f32,
  // Of each item.
  hits: u32,
  words: u32,
}

var<uniform> aim: Aim;
var<storage> hits: array<Hit>;
var<storage> items: array<u32>;
var<storage, read_write> flags: array<u32>;

fn isNear(phi: f32, room: f32) -> bool {
  let apart = phi - aim.phi;
  return abs(apart - TAU * round(apart / TAU)) <= aim.halfPhi + room;
}

fn each(index: u32) {
  let first = index * aim.words;
  enterEventOf(items[first]);
  let outer = hits[items[first + 1u]];
  let a = fromBeamLine(hits[items[first]].position);
  let b = fromBeamLine(outer.position);
  let isLink = aim.hits == 2u;
  let c = fromBeamLine(hits[items[first + aim.hits - 1u]].position);
  let curvature = select(curvatureThrough(a.xy, b.xy, c.xy), curvatureThrough(vec2f(), a.xy, b.xy), isLink);
  let chord = max(distance(a.xy, b.xy), 1e-3);
  let along = (b.xy - a.xy) / chord;
  let radii = max(vec2f(length(a.xy), length(b.xy)), vec2f(1e-3));

  // Seen from the beam, the centre of the circle lies at right angles to the direction at the perigee.
  let tangent = rotate(along, unitVector(-arcsine(clamp(0.5 * curvature * chord, -1.0, 1.0))));
  let phi = angleOf(tangent - curvature * leftOf(a.xy));
  let most = centralBend() / aim.minPt;
  let offset = select(0.0, aim.maxD0 * (1.0 / radii.x + 1.0 / radii.y), isLink);
  let steepest = min(most, abs(curvature) + 2.0 * offset / (radii.x + radii.y));
  let room = aim.least + aim.scattering * steepest / centralBend();
  let turn = steepest * 0.5 * (arcOfChord(radii.x, min(steepest, 2.0 / radii.x)) + arcOfChord(radii.y, min(steepest, 2.0 / radii.y)));
  let isAround = isNear(phi, room + offset) & (!isLink | isNear(angleOf(along), room + turn));

  // A strip measures its place along itself poorly.
  let layer = detector.layers[outer.layer];
  let error = 3.0 * layer.sigmaV * select(1.0, abs(b.z - a.z) / chord, layer.shape == DISC);
  let arc = arcOfChord(chord, min(steepest, 2.0 / chord));
  let rises = b.z - a.z + vec2f(-error, error);
  let low = angleOf(vec2f(select(chord, arc, rises.x > 0.0), rises.x));
  let high = angleOf(vec2f(select(arc, chord, rises.y > 0.0), rises.y));
  // At the same pT a steeper track has more momentum, and scatters less.
  let tilt = room * chord / max(distance(a, b), 1e-3);
  flags[index] = u32(isAround & (high + tilt >= aim.angles.x) & (low - tilt <= aim.angles.y));
}
