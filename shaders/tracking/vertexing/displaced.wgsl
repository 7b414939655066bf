// Tracks that do not come from the beam, and where two of them meet.
import package::gpu::tally::Count;
import package::lib::detector::currentEvent;
import package::lib::helix::{TrackState, alongHelix, arcToPoint, momentumOf};
import package::lib::maths::{HUGE, leftOf};

// A track just inside its first hit.
struct Displaced {
  state: TrackState,
  curvature: f32,
  track: u32,
  // The primary vertex that has the track, or NONE.
  origin: u32,
  // The radius of the last layer that it would have hit had it come from further in.
  missedRadius: f32,
  event: u32,
  // Of its circle.
  centre: vec2f,
  // The z that it can have before its first hit, widened by the cut on the closest approach.
  zRange: vec2f,
  // No point of it before its first hit is further from the axis, with the same allowance.
  outerRadius: f32,
}

struct Settings {
  maxDistance: f32,
  minFlight: f32,
  maxPointing: f32,
  minD0Significance: f32,
  maxChi2: f32,
}

var<uniform> settings: Settings;
var<uniform> displacedCount: Count;
// In order of event.
var<storage> displaced: array<Displaced>;

fn isOwnDisplaced(index: u32) -> bool {
  return index < displacedCount.count && displaced[index].event == currentEvent;
}

struct Approach {
  point: vec3f,
  distance: f32,
  // Of the two tracks there, summed.
  momentum: vec3f,
}

// A track's momentum, or just its direction if either of the pair has no momentum.
fn headingOf(own: TrackState, other: TrackState) -> vec3f {
  return select(momentumOf(own), normalize(vec3f(own.direction, own.slope)), own.qop * other.qop == 0.0);
}

// How near the tracks come at a transverse point. A decay lies before both first hits, and after any missing ones.
fn approachAt(a: Displaced, b: Displaced, point: vec2f) -> Approach {
  let arcs = vec2f(arcToPoint(a.state, a.curvature, point), arcToPoint(b.state, b.curvature, point));
  let first = alongHelix(a.state, a.curvature, arcs.x);
  let second = alongHelix(b.state, b.curvature, arcs.y);
  // A forward track moves far along z for a small step across, so z counts by its part normal to the tracks.
  let residual = (first.position - second.position) * vec3f(1.0, 1.0, inverseSqrt(1.0 + abs(first.slope * second.slope)));
  let isPossible = max(arcs.x, arcs.y) < 1.0 && length(point) > max(a.missedRadius, b.missedRadius);
  return Approach(0.5 * (first.position + second.position), select(HUGE, length(residual), isPossible), headingOf(first, second) + headingOf(second, first));
}

fn approachOfLines(a: TrackState, b: TrackState) -> Approach {
  let along = mat2x3f(normalize(vec3f(a.direction, a.slope)), normalize(vec3f(b.direction, b.slope)));
  let normal = cross(along[0], along[1]);
  let between = b.position - a.position;
  let paths = vec2f(dot(cross(between, along[1]), normal), dot(cross(between, along[0]), normal)) / max(dot(normal, normal), 1e-12);
  let ends = mat2x3f(a.position + paths.x * along[0], b.position + paths.y * along[1]);
  // Tracks that fly apart along z are no decay's.
  let isPossible = max(paths.x, paths.y) < 1.0 && a.slope * b.slope > 0.0;
  return Approach(0.5 * (ends[0] + ends[1]), select(HUGE, distance(ends[0], ends[1]), isPossible), headingOf(a, b) + headingOf(b, a));
}

// The two points where the circles of two tracks cross, or twice the point where they come nearest.
fn crossingsOf(centres: mat2x2f, curvatures: vec2f) -> mat2x2f {
  let radii = 1.0 / max(abs(curvatures), vec2f(1e-5));
  let between = centres[1] - centres[0];
  let gap = max(length(between), 1e-3);
  let along = 0.5 * (gap + (radii.x - radii.y) * (radii.x + radii.y) / gap);
  let across = sqrt(max((radii.x - along) * (radii.x + along), 0.0));
  let foot = centres[0] + between * (along / gap);
  return mat2x2f(foot + leftOf(between) * (across / gap), foot - leftOf(between) * (across / gap));
}

// At the better of the two crossings.
fn approachOf(a: Displaced, b: Displaced) -> Approach {
  if (a.curvature == 0.0 && b.curvature == 0.0) { return approachOfLines(a.state, b.state); }
  let points = crossingsOf(mat2x2f(a.centre, b.centre), vec2f(a.curvature, b.curvature));
  let left = approachAt(a, b, points[0]);
  let right = approachAt(a, b, points[1]);
  if (left.distance <= right.distance) { return left; }
  return right;
}
