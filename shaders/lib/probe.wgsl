// Lets the workbench watch a kernel's cuts. A kernel calls `note(CUT_name, value)` where it cuts, and the build makes
// two kernels of it: for reconstruction, one in which all these functions are empty, and a probing one.
//
// A probe fills a histogram for each cut; or keeps each cut's value for each thread; or keeps, for each particle that
// has a tag, the value of each cut that came nearest to passing.
import package::gpu::radix::floatKey;

// The first and last are for values beyond the slider's ends.
const BINS = 42u;
const FALSE = 0u;
const TRUE = 1u;
const UNKNOWN = 2u;
// Tags, in which the host gives the truth. Higher ones number the particles of hits, or the decays of tracks.
const UNLABELLED = 0u;
const ACCIDENT = 1u;
const FROM_BEAM = 2u;
const FIRST_GROUP = 3u;
const HISTOGRAMS = 0u;
const PER_THREAD = 1u;
const PER_PARTICLE = 2u;

// Maps a value to its place along the cut's slider. A slot beyond `slots` is a cut that nobody watches.
struct Scale { slot: u32, low: f32, perUnit: f32, isLog: u32, @size(16) isMin: u32 }

struct Probe {
  scales: array<Scale, 12>,
  slots: u32,
  mode: u32,
  // Where the tags of hits, the tags of tracks and the z of true collisions start in probeData. 0 if there are none.
  hitTags: u32,
  trackTags: u32,
  collisions: u32,
  collisionCount: u32,
}

@if(probing) var<uniform> probeSettings: Probe;
@if(probing) var<storage, read_write> probeData: array<atomic<u32>>;
@if(probing) var<private> probeThread: u32;
@if(probing) var<private> probeVerdict: u32;
@if(probing) var<private> probeTag: u32;

fn beginThread(index: u32) {
  @if(probing) {
    probeThread = index;
    probeVerdict = UNKNOWN;
  }
}

@if(probing)
fn tagsAt(start: u32, items: vec3u) -> vec3u {
  let tags = vec3u(atomicLoad(&probeData[start + items.x]), atomicLoad(&probeData[start + items.y]), atomicLoad(&probeData[start + items.z]));
  return select(vec3u(UNLABELLED), tags, start != 0u);
}

@if(probing)
fn judge(tags: vec3u, isWanted: bool) {
  probeTag = tags.x;
  probeVerdict = select(u32(isWanted && all(tags == tags.yzx)), UNKNOWN, any(tags == vec3u(UNLABELLED)));
}

// What the next notes are about: hits that should be one particle's. One may be given twice.
fn aboutHits(a: u32, b: u32, c: u32) {
  @if(probing) {
    let tags = tagsAt(probeSettings.hitTags, vec3u(a, b, c));
    judge(tags, tags.x > ACCIDENT);
  }
}

// False only where a probe has no interest in this hit, so that a costly kernel may pass over it.
fn isWatched(hit: u32) -> bool {
  @if(probing) {
    if (probeSettings.mode == PER_PARTICLE) { return tagsAt(probeSettings.hitTags, vec3u(hit)).x >= FIRST_GROUP; }
  }
  return true;
}

// A track that should come from the beam.
fn aboutPrimary(track: u32) {
  @if(probing) {
    let tags = tagsAt(probeSettings.trackTags, vec3u(track));
    judge(tags, tags.x == FROM_BEAM);
  }
}

// Tracks that should come from one decay.
fn aboutDecay(a: u32, b: u32) {
  @if(probing) {
    let tags = tagsAt(probeSettings.trackTags, vec3u(a, b, b));
    judge(tags, tags.x > FROM_BEAM);
  }
}

// A place where there should be a collision.
fn aboutCollision(z: f32, tolerance: f32) {
  @if(probing) {
    probeVerdict = select(FALSE, UNKNOWN, probeSettings.collisionCount == 0u);
    for (var i = 0u; i < probeSettings.collisionCount; i++) {
      if (abs(bitcast<f32>(atomicLoad(&probeData[probeSettings.collisions + i])) - z) < tolerance) { probeVerdict = TRUE; }
    }
  }
}

// A value that met the cut, whether or not it passed. It goes into the histogram.
fn noteSeen(cut: u32, value: f32) {
  @if(probing) {
    let scale = probeSettings.scales[cut];
    if (probeSettings.mode == HISTOGRAMS && scale.slot < probeSettings.slots) {
      let place = (select(value, log(max(value, 1e-20)), scale.isLog != 0u) - scale.low) * scale.perUnit;
      atomicAdd(&probeData[(3u * scale.slot + probeVerdict) * BINS + u32(clamp(place + 1.0, 0.0, f32(BINS - 1u)))], 1u);
    }
  }
}

// A value that the cut must let through for this thread's result. The largest is kept.
fn noteNeeded(cut: u32, value: f32) {
  @if(probing) {
    let slot = probeSettings.scales[cut].slot;
    if (slot >= probeSettings.slots) { return; }
    if (probeSettings.mode == PER_THREAD) { atomicMax(&probeData[probeThread * probeSettings.slots + slot], floatKey(value)); }
    if (probeSettings.mode == PER_PARTICLE && probeVerdict == TRUE) {
      let key = floatKey(select(-value, value, probeSettings.scales[cut].isMin != 0u));
      atomicMax(&probeData[(probeTag - FIRST_GROUP) * probeSettings.slots + slot], key);
    }
  }
}

fn note(cut: u32, value: f32) {
  noteSeen(cut, value);
  noteNeeded(cut, value);
}

// These two note a value and cut on it.
fn atLeast(cut: u32, value: f32, least: f32) -> bool {
  note(cut, value);
  return value >= least;
}

fn atMost(cut: u32, value: f32, most: f32) -> bool {
  note(cut, value);
  return value <= most;
}
