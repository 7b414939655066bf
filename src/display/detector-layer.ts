// The detector as a few faint lines, chosen for each view.
import type { Detector, Layer } from '../event/detector.ts';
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
  const rings = { rz: [], rphi: isDisc ? [] : [0], '3d': isDisc ? [layer.high] : [layer.low, layer.high] }[view] ?? [];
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

function linesOf(layer: Layer, view: View): Line[] {
  if (layer.isPassive) return [];
  if (layer.pads) return padRegion(layer, layer.pads.sectors, view);
  return layer.shape === 'plane' ? plane(layer) : round(layer, view);
}

export function detectorLayer(detector: Detector, palette: Palette, view: View): DrawnLayer {
  const strokes = new Strokes();
  const end = 1.3 * extentOf(detector).halfLength;
  const beam: Line[] = view === 'rphi' ? [] : [{ points: between([0, 0, -end], [0, 0, end], 24), opacity: 0.35 }];
  for (const { points, opacity } of [...detector.layers.flatMap((layer) => linesOf(layer, view)), ...beam])
    strokes.addLine(points, packColour(palette.detector, opacity), tagOf(1));
  return plainLayer('detector', strokes);
}
