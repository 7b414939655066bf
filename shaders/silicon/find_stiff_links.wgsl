// Pairs hits as find_links does, by the region alone, for the stages that look at an event before tracking does.
// Takes: a hit of the grid per thread, as the inner one, and its layer's partners in `seeds`. Of a layer with more
// than `sampling.maxHits`, only every so many start links.
// Gives: `links`, grouped by inner hit.
import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::detector::{binsOf, enterEventOf};
import package::lib::grid::{gridBins, gridHits, hitIndexOf, layerIndexOf, nextHit};
import package::lib::probe::aboutHits;
import package::lib::products::{GridHit, Link, NONE};
import package::silicon::link_region::{doubletOf, isFromRegion, noteRegion, openPartners, seeds, z0Region};

struct Sampling { maxHits: u32 }

var<uniform> sampling: Sampling;
var<storage, read_write> links: array<Link>;

fn isSampled(index: u32, layer: u32) -> bool {
  let bins = binsOf(layer);
  let first = gridBins[bins.firstBin];
  let count = gridBins[bins.firstBin + bins.rows * bins.columns] - first;
  return (index - first) % (count / sampling.maxHits + 1u) == 0u;
}

fn tryLink(inner: GridHit, outer: GridHit) {
  aboutHits(hitIndexOf(inner), hitIndexOf(outer), hitIndexOf(outer));
  let doublet = doubletOf(inner.position, outer.position);
  noteRegion(doublet);
  if (isFromRegion(doublet) && emit()) { links[emitSlot()] = Link(array(hitIndexOf(inner), hitIndexOf(outer))); }
}

fn each(index: u32) {
  if (!beginEmit(index)) { return; }
  let inner = gridHits[index];
  enterEventOf(hitIndexOf(inner));
  let layer = layerIndexOf(inner);
  var partners = seeds.partners[layer];
  if (partners.x != NONE && isSampled(index, layer)) {
    loop {
      var search = openPartners(inner.position, partners.x, z0Region());
      loop {
        let isFound = nextHit(&search);
        if (isFound) { tryLink(inner, gridHits[search.place]); }
        continuing { break if !isFound; }
      }
      partners = vec4u(partners.yzw, NONE);
      continuing { break if partners.x == NONE; }
    }
  }
  endEmit(index);
}
