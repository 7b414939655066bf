// Lifts each r–z track to 3D. A radial strip meets the track's cone in a point. Two such points in outer stations make
// a line, which then takes the nearest point in every other station, inward and then outward.
// Takes: per thread, an r–z track and a share of the strips that give its first point, in one pair of stations; the grid.
// Gives: the best line of that share in `lifts`.
import package::lib::line::{lineThrough, straightTo};
import package::forward::lifts::{Lift, MAX_ARCS, SHARES, arcCountOf, bestLifts, lifting, lifts, rzTracks};
import package::gpu::tally::Count;
import package::forward::strips::{SECTOR, alongStrip, coarsening, kindOf, ringAt};
import package::lib::detector::{RADIAL, detector};
import package::lib::grid::{Search, Window, gridHits, hitIndexOf, nextHit, openSearch};
import package::lib::maths::{HUGE, angleOf, cross2, nonZero, square};
import package::lib::probe::{aboutHits, atLeast, atMost, noteNeeded, noteSeen};
import package::lib::products::{Hit, NONE};

struct Settings { maxChi2: f32, maxSideways: f32, minFound: f32 }

// What a strip adds to the score, less half its χ².
const STRIP = 6.0;
// The scattering angle of a typical track, for each unit of its slope.
const SCATTERING = 0.005;

var<uniform> settings: Settings;
var<uniform> trackCount: Count;
var<storage> hits: array<Hit>;

// For each station: the layer of radial strips, and the track's radius there.
var<private> stripLayers: array<u32, MAX_ARCS>;
var<private> radii: array<f32, MAX_ARCS>;
var<private> sector: vec2f;

fn stripsOf(station: u32) -> Search {
  let middle = ringAt(stripLayers[station], radii[station]).x;
  return openSearch(detector.layers[stripLayers[station]], Window(angleOf(sector), 0.5 * SECTOR + 0.15, middle - 0.1, middle + 0.1));
}

// w is 0 for a strip of the other ring, or one that meets the cone outside the sector.
fn pointAt(station: u32, place: u32) -> vec4f {
  let strip = gridHits[place].position;
  let layer = stripLayers[station];
  let point = alongStrip(layer, strip.xy, radii[station]);
  let isOwn = kindOf(layer) == RADIAL && abs(length(strip.xy) - ringAt(layer, radii[station]).x) < 1.0 && dot(point, sector) > 0.918 * radii[station];
  return vec4f(point, strip.z, f32(isOwn));
}

fn each(index: u32) {
  let track = index / SHARES;
  if (track >= trackCount.count) { return; }
  lifts[index].score = -HUGE;
  let stations = arcCountOf(track);
  if (lifting.pattern > 0u && bestLifts[track].count == stations) { return; }
  var arcs = rzTracks[track].hits;
  let inner = hits[arcs[0]].position;
  let outer = hits[arcs[stations - 1u]].position;
  let slope = (length(outer.xy) - length(inner.xy)) / nonZero(outer.z - inner.z, 1.0);
  sector = normalize(outer.xy);
  for (var i = 0u; i < stations; i++) {
    let arc = hits[arcs[i]];
    stripLayers[i] = min(arc.layer + 1u, detector.layerCount - 1u);
    radii[i] = length(arc.position.xy) + slope * (detector.layers[stripLayers[i]].position - arc.position.z);
  }

  // The stations of the two points, counted from the outermost.
  let back = array(vec2u(0u, 1u), vec2u(1u, 2u), vec2u(0u, 2u), vec2u(2u, 3u))[lifting.pattern];
  if (back.y >= stations) { return; }
  let pair = stations - 1u - back;
  var seen = 0u;
  var firsts = stripsOf(pair.x);
  while (nextHit(&firsts)) {
    let first = pointAt(pair.x, firsts.place);
    seen += u32(first.w);
    if (first.w == 0.0 || seen % SHARES != index % SHARES) { continue; }
    var seconds = stripsOf(pair.y);
    while (nextHit(&seconds)) {
      let second = pointAt(pair.y, seconds.place);
      if (second.w == 0.0) { continue; }
      let own = vec2u(hitIndexOf(gridHits[firsts.place]), hitIndexOf(gridHits[seconds.place]));
      aboutHits(arcs[0], own.x, own.y);
      if (!atMost(CUT_maxSideways, abs(cross2(second.xy, first.xy)) / radii[pair.x], settings.maxSideways)) { continue; }
      var strips = array<u32, MAX_ARCS>();
      var count = 2u;
      // Most tracks head straight away from the beam.
      var score = 2.0 * STRIP - 1.5 * log(1.0 + square(cross2(second.xy, first.xy) / (0.06 * radii[pair.x])));
      var needed = HUGE;
      var anchor = first.xyz;
      var line = lineThrough(second.xyz, first.xyz);
      var span = abs(first.z - second.z);
      for (var turn = 0u; turn < stations; turn++) {
        let station = (pair.x + stations - turn) % stations;
        if (station == stations - 1u && turn > 0u) {
          line = lineThrough(first.xyz, second.xyz);
          span = abs(first.z - second.z);
        }
        strips[station] = select(select(NONE, own.y, station == pair.y), own.x, station == pair.x);
        if (strips[station] != NONE) { continue; }
        let z = detector.layers[stripLayers[station]].position;
        let step = abs(z - line.position.z);
        let sigma = detector.layers[stripLayers[station]].sigmaU * coarsening(stripLayers[station], radii[station]);
        let variance = 1.5 * square(sigma) * (1.0 + square(1.0 + step / span) + square(step / span)) + square(SCATTERING * slope * step);
        let expected = straightTo(line, z).position.xy;
        var least = settings.maxChi2;
        var taken = vec3f();
        var search = stripsOf(station);
        while (nextHit(&search)) {
          let point = pointAt(station, search.place);
          let chi2 = square(cross2(expected, point.xy) / radii[station]) / variance;
          if (point.w == 0.0) { continue; }
          aboutHits(own.x, own.y, hitIndexOf(gridHits[search.place]));
          noteSeen(CUT_maxChi2, chi2);
          if (chi2 > least) { continue; }
          least = chi2;
          taken = point.xyz;
          strips[station] = hitIndexOf(gridHits[search.place]);
        }
        if (strips[station] == NONE) { continue; }
        count++;
        score += STRIP - min(0.5 * least, STRIP);
        needed = select(max(needed, least), least, count == 3u);
        if (station < pair.y) {
          line = lineThrough(taken, anchor);
          span = min(abs(taken.z - anchor.z), 90.0);
          anchor = select(anchor, mix(anchor, taken, 0.4), span >= 90.0);
        }
      }
      aboutHits(arcs[0], own.x, own.y);
      if (count < 3u) { continue; }
      if (f32(count) >= settings.minFound * f32(stations)) { noteNeeded(CUT_maxChi2, needed); }
      if (atLeast(CUT_minFound, f32(count) / f32(stations), settings.minFound) && score > lifts[index].score) {
        lifts[index] = Lift(strips, count, score);
      }
    }
  }
}
