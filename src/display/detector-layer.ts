// The detector as a few faint lines, chosen for each view.

import { acrossLayer, type Detector, isForward, type Layer } from '../event/detector.ts';
import { directionOf } from '../event/helix.ts';
import type { Vector } from '../event/units.ts';
import { plainLayer } from './host-layers.ts';
import { type Palette, packColour } from './palette.ts';
import { extentOf } from './projection.ts';
import type { View } from './settings.ts';
import { between, onLayer, samples } from './shapes.ts';
import { type DrawnLayer, Strokes, tagOf } from './strokes.ts';

type Line = { points: Vector[]; opacity: number };

function plane({ position, low, high }: Layer): Line[] {
  const corners = [low, low, high, high, low, low];
  return [{ points: samples(4, (t) => [position, corners[4 * t], corners[4 * t + 1]]), opacity: 0.35 }];
}

function round(layer: Layer, view: View): Line[] {
  const isDisc = layer.shape === 'disc';
  const rings =
    { rphi: isDisc ? [] : [0], '3d': isDisc ? [layer.high] : [layer.low, layer.high] }[view as string] ?? [];
  const sides = view === 'rz' || (view === '3d' && !isDisc) ? [Math.PI / 2, -Math.PI / 2] : [];
  return [
    ...rings.map((along) => samples(72, (t) => onLayer(layer, 2 * Math.PI * t, along))),
    ...sides.map((phi) => between(onLayer(layer, phi, layer.low), onLayer(layer, phi, layer.high))),
  ].map((points) => ({ points, opacity: view === '3d' ? (isDisc ? 0.08 : 0.2) : 0.35 }));
}

/** The outline of each sector's rows on the end plates, and the central electrode. */
function padRegion({ position, halfDepth, low, high }: Layer, sectors: number, view: View): Line[] {
  const [inner, outer] = [position - halfDepth, position + halfDepth];
  const corner = (sector: number, x: number, z: number): Vector => {
    const [phi, r] = [(2 * Math.PI * sector) / sectors, x / Math.cos(Math.PI / sectors)];
    return [r * Math.cos(phi), r * Math.sin(phi), z];
  };
  if (view === 'rz')
    return [1, -1]
      .flatMap((side) => [
        ...[inner, outer].map((r) => between([0, side * r, low], [0, side * r, high])),
        ...[low, 0, high].map((z) => between([0, side * inner, z], [0, side * outer, z])),
      ])
      .map((points) => ({ points, opacity: 0.25 }));
  return (view === '3d' ? [low, high] : [0])
    .flatMap((z) => [
      ...[inner, outer].map((x) => samples(sectors, (t) => corner(t * sectors, x, z))),
      ...samples(sectors - 1, (t) => [inner, outer].map((x) => corner(t * (sectors - 1), x, z))),
    ])
    .map((points) => ({ points, opacity: 0.2 }));
}

/** A disc or half disc of a forward spectrometer. Of the two sensors of a half, only the arcs are drawn. */
function station(layer: Layer, view: View): Line[] {
  const { side, low, high, sensor } = layer;
  const [middle, half] = side === undefined ? [0, Math.PI] : [side, Math.PI / 2];
  if (sensor?.kind === 'radial' || (view === 'rphi' && side !== undefined && layer.layerId > 3)) return [];
  if (view === '3d' || view === 'rphi') {
    const [inner, outer] = [low, high].map((radius) =>
      samples(side === undefined ? 48 : 20, (t) => onLayer(layer, middle + half * (2 * t - 1), radius)),
    );
    return (side === undefined ? [inner, outer] : [[...outer, ...inner.reverse(), outer[0]]]).map((points) => ({
      points,
      opacity: side === undefined ? 0.3 : 0.14,
    }));
  }
  return [0, Math.PI]
    .map((turn) => turn + (view === 'zx' ? 0 : Math.PI / 2))
    .filter((phi) => Math.cos(phi - middle) > Math.cos(half) - 0.01 || view === 'rz')
    .map((phi) => ({ points: between(onLayer(layer, phi, low), onLayer(layer, phi, high), 4), opacity: 0.3 }));
}

/** Along the beam every layer shows, and otherwise the first and the last. */
function wires({ layers }: Detector, layer: Layer, view: View): Line[] {
  const active = layers.filter(({ sensor }) => sensor);
  const isEdge = layer === active[0] || layer === active.at(-1);
  if (view === 'rz') return isEdge ? round(layer, view) : [];
  const ring = (z: number): Vector[] =>
    samples(72, (t) => {
      const [x, y] = directionOf(2 * Math.PI * t, Math.PI / 2);
      const radius = Math.min(layer.position / acrossLayer(layer, [x, y, 0]), active[active.length - 1].position + 2);
      return [radius * x, radius * y, z];
    });
  if (view === 'rphi') return [{ points: ring(0), opacity: isEdge ? 0.35 : 0.07 }];
  return isEdge ? [layer.low, layer.high].map((z) => ({ points: ring(z), opacity: 0.3 })) : [];
}

function linesOf(detector: Detector, layer: Layer, view: View): Line[] {
  if (layer.isPassive) return [];
  if (isForward(detector)) return station(layer, view);
  if (layer.sensor) return wires(detector, layer, view);
  if (layer.pads) return padRegion(layer, layer.pads.sectors, view);
  return layer.shape === 'plane' ? plane(layer) : round(layer, view);
}

export function detectorLayer(detector: Detector, palette: Palette, view: View): DrawnLayer {
  const strokes = new Strokes();
  const { halfLength, ends: [from, to] = [-halfLength, halfLength] } = extentOf(detector);
  const margin = 0.15 * (to - from);
  const beam: Line[] =
    view === 'rphi' ? [] : [{ points: between([0, 0, from - margin], [0, 0, to + margin], 24), opacity: 0.35 }];
  for (const { points, opacity } of [...detector.layers.flatMap((layer) => linesOf(detector, layer, view)), ...beam])
    strokes.addLine(points, packColour(palette.detector, opacity), tagOf(1));
  return plainLayer('detector', strokes);
}
