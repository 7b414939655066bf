// Pairs each free hit with those of its partner layers that a track from the luminous region could also have left.
//
//   outer layer  ────[══ window ══]────
//                     \    |    /
//   inner layer  ─────────·●·──────────
//                       /  |  \
//   beam         ────[─── ±z0 ───]─────
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::detector::{MAX_LAYERS, detector};
import package::lib::grid::{gridHits, hitIndexOf, layerIndexOf, nextHit, openSearch};
import package::lib::peaks::{distanceToPeak, peakCount, peaks};
import package::lib::products::{Link, NONE};
import package::seeding::link_cuts::{linkCurvature, linkPt, linkWindow, linkZ0};

struct Settings { minPt: f32, maxD0: f32, maxZ0: f32, nearPeaks: u32, maxPeakDistance: f32 }
// For each layer, up to four outer ones and then NONE.
struct Seeds { partners: array<vec4u, MAX_LAYERS> }

var<uniform> settings: Settings;
var<uniform> seeds: Seeds;
var<storage, read_write> links: array<Link>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let inner = gridHits[index];
  let radius = length(inner.position.xy);
  var z0 = vec2f(-settings.maxZ0, settings.maxZ0);
  if (settings.nearPeaks != 0u) {
    let span = vec2f(peaks[0].z - settings.maxPeakDistance, peaks[max(peakCount.count, 1u) - 1u].z + settings.maxPeakDistance);
    z0 = clamp(span, z0.xx, z0.yy);
  }
  for (var partners = seeds.partners[layerIndexOf(inner)]; partners.x != NONE; partners = vec4u(partners.yzw, NONE)) {
    let layer = detector.layers[partners.x];
    let window = linkWindow(inner.position, layer, settings.minPt, settings.maxD0, z0);
    if (window.low > window.high) { continue; }
    var search = openSearch(layer, window);
    while (nextHit(&search)) {
      let outer = gridHits[search.place];
      let curvature = linkCurvature(inner.position, outer.position, settings.maxD0);
      let origin = linkZ0(inner.position, outer.position, curvature);
      let isOutward = length(outer.position.xy) > radius && dot(inner.position.xy, outer.position.xy) > 0.0;
      if (!isOutward || linkPt(curvature) < settings.minPt || abs(origin) > settings.maxZ0) { continue; }
      if (settings.nearPeaks != 0u && distanceToPeak(origin) > settings.maxPeakDistance) { continue; }
      if (emit()) { links[emitSlot()] = Link(array(hitIndexOf(inner), hitIndexOf(outer))); }
    }
  }
  endEmit(index);
}
