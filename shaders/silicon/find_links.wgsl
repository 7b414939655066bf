// Pairs each free hit with those of its partner layers that a track from the luminous region could also have left.
//
//   outer layer  ────[══ window ══]────
//                     \    |    /
//   inner layer  ─────────·●·──────────
//                       /  |  \
//   beam         ────[─── ±z0 ───]─────
//
// The window follows from the minimum pT and the maximum d0 and z0 (after D. Funke, "Parallel Triplet Finding for
// Particle Track Reconstruction", 2013).
// Takes: a hit of the grid per thread, as the inner one; its layer's partners in `seeds`; and any z-finder peaks.
// Gives: `links`, grouped by inner hit. A hit with more than `maxPerHit` partners gives none.
import package::gpu::emit::{beginEmit, emit, emitSlot, emitted, endEmit};
import package::lib::detector::enterEventOf;
import package::lib::grid::{gridHits, hitIndexOf, layerIndexOf, nextHit};
import package::lib::probe::{aboutHits, atMost};
import package::lib::products::{GridHit, Link, NONE};
import package::silicon::link_cuts::{noteLinkCuts, passesLinkCuts, settings, z0Range};
import package::silicon::link_region::{doubletOf, openPartners, seeds};

var<storage, read_write> links: array<Link>;

fn tryLink(inner: GridHit, outer: GridHit) -> bool {
  aboutHits(hitIndexOf(inner), hitIndexOf(outer), hitIndexOf(outer));
  let doublet = doubletOf(inner.position, outer.position);
  noteLinkCuts(doublet);
  let passes = passesLinkCuts(doublet);
  if (passes && emit()) { links[emitSlot()] = Link(array(hitIndexOf(inner), hitIndexOf(outer))); }
  return passes;
}

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let inner = gridHits[index];
  enterEventOf(hitIndexOf(inner));
  var count = 0u;
  var partners = seeds.partners[layerIndexOf(inner)];
  if (partners.x != NONE) {
    loop {
      var search = openPartners(inner.position, partners.x, z0Range());
      loop {
        let isFound = nextHit(&search) & (count <= settings.maxPerHit);
        if (isFound) { count += u32(tryLink(inner, gridHits[search.place])); }
        continuing { break if !isFound; }
      }
      partners = vec4u(partners.yzw, NONE);
      continuing { break if partners.x == NONE; }
    }
  }
  aboutHits(hitIndexOf(inner), hitIndexOf(inner), hitIndexOf(inner));
  // Such a hit is counted as having none, and so never comes to be stored.
  if (count > 0u && !atMost(CUT_maxPerHit, f32(count), f32(settings.maxPerHit))) { emitted = 0u; }
  endEmit(index);
}
