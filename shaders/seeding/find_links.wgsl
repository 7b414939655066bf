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
import package::lib::probe::aboutHits;
import package::lib::products::{Link, NONE};
import package::seeding::link_cuts::{linkWindow, passesLinkCuts, settings, z0Range};

// For each layer, up to four outer ones and then NONE.
struct Seeds { partners: array<vec4u, MAX_LAYERS> }

var<uniform> seeds: Seeds;
var<storage, read_write> links: array<Link>;

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let inner = gridHits[index];
  let z0 = z0Range();
  for (var partners = seeds.partners[layerIndexOf(inner)]; partners.x != NONE; partners = vec4u(partners.yzw, NONE)) {
    let layer = detector.layers[partners.x];
    let window = linkWindow(inner.position, layer, settings.minPt, settings.maxD0, z0);
    if (window.low > window.high) { continue; }
    var search = openSearch(layer, window);
    while (nextHit(&search)) {
      let outer = gridHits[search.place];
      aboutHits(hitIndexOf(inner), hitIndexOf(outer), hitIndexOf(outer));
      if (passesLinkCuts(inner.position, outer.position) && emit()) {
        links[emitSlot()] = Link(array(hitIndexOf(inner), hitIndexOf(outer)));
      }
    }
  }
  endEmit(index);
}
