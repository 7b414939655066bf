import {
  type CSSProperties,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useRef,
  useState,
} from 'react';
import { roundedRange } from '../../analysis/roi/choose.ts';
import { PALETTES, ptFraction } from '../../display/palette.ts';
import { isFitted } from '../../engine/result.ts';
import { type Hits, ptOf } from '../../event/event.ts';
import { boundsOf, type Range, type Roi } from '../../event/roi.ts';
import { etaOf, wrapAngle } from '../../event/units.ts';
import { useSagitta } from '../../scene/use-store.ts';

const [WIDTH, HEIGHT] = [544, 440];
const MAX_DOTS = 30_000;
/** The step of a key, and the least width, in η and in φ. */
const STEP = 0.1;
const KEYS: Record<string, Range> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const etaOfHit = ({ positions }: Hits, hit: number): number =>
  Math.asinh(positions[3 * hit + 2] / Math.hypot(positions[3 * hit], positions[3 * hit + 1]));

/** The whole number of η that holds nearly all hits. */
export function etaReachOf(hits: Hits): number {
  const every = Math.ceil(hits.count / 2000);
  const sizes = Array.from({ length: hits.count / every }, (_, i) => Math.abs(etaOfHit(hits, i * every)) || 0);
  return Math.max(1, Math.min(6, Math.ceil(sizes.sort((a, b) => a - b)[Math.floor(0.99 * sizes.length)] ?? 1)));
}

/** Two, where the region wraps round at ±π. */
function boxesOf(roi: Roi, reach: number): CSSProperties[] {
  const { phi, halfPhi, minEta, maxEta } = boundsOf(roi);
  const [left, right] = [minEta, maxEta].map((eta) => 50 + 50 * Math.max(-1, Math.min(1, eta / reach)));
  return (halfPhi < Math.PI ? [-2, 0, 2].map((turns) => phi + turns * Math.PI) : [0]).flatMap((middle) => {
    const [low, high] = [Math.max(-Math.PI, middle - halfPhi), Math.min(Math.PI, middle + halfPhi)];
    const [top, height] = [Math.PI - high, high - low].map((angle) => `${(50 * angle) / Math.PI}%`);
    return low < high ? { left: `${left}%`, width: `${right - left}%`, top, height } : [];
  });
}

/** Moves the region by a step, or grows it by one on each side. */
function nudged(roi: Roi, [across, up]: Range, isGrowing: boolean, reach: number): Roi {
  const { phi, halfPhi } = boundsOf(roi);
  if (up && isGrowing) {
    const half = Math.max(STEP, halfPhi + STEP * up);
    return {
      ...roi,
      phi: half < Math.PI - 0.01 ? roundedRange(wrapAngle(phi - half), wrapAngle(phi + half)) : undefined,
    };
  }
  if (up)
    return { ...roi, phi: roi.phi && roundedRange(...(roi.phi.map((end) => wrapAngle(end + STEP * up)) as Range)) };
  const [low, high] = roi.eta ?? [-reach, reach];
  const eta = roundedRange(low + STEP * (isGrowing ? -across : across), high + STEP * across);
  return eta[0] < eta[1] && eta[0] < reach && eta[1] > -reach && eta[1] - eta[0] <= 2 * reach ? { ...roi, eta } : roi;
}

/** The whole event's hits and the present tracks in η and φ, on which a region is dragged out. */
export function RoiMap({
  hits,
  reach,
  onChange,
}: {
  hits: Hits;
  reach: number;
  onChange: (roi: Roi) => void;
}): ReactNode {
  const roi = useSagitta((state) => state.roi);
  const tracks = useSagitta((state) => state.outcome?.result.tracks);
  const palette = PALETTES[useSagitta((state) => state.theme)];
  const canvas = useRef<HTMLCanvasElement>(null);
  const [drag, setDrag] = useState<[Range, Range]>();
  useEffect(() => {
    const context = canvas.current?.getContext('2d', { willReadFrequently: true });
    if (!context) return;
    const dot = (eta: number, phi: number, size: number): void =>
      context.fillRect((WIDTH * (1 + eta / reach) - size) / 2, (HEIGHT * (1 - phi / Math.PI) - size) / 2, size, size);
    context.clearRect(0, 0, WIDTH, HEIGHT);
    Object.assign(context, { fillStyle: palette.neutral, globalAlpha: hits.count > 5000 ? 0.3 : 0.6 });
    for (let hit = 0; hit < hits.count; hit += Math.ceil(hits.count / MAX_DOTS))
      dot(etaOfHit(hits, hit), Math.atan2(hits.positions[3 * hit + 1], hits.positions[3 * hit]), 2);
    context.globalAlpha = 1;
    const fitted = (tracks ?? []).filter(isFitted).sort((a, b) => ptOf(a) - ptOf(b) || 0);
    for (const track of fitted) {
      const stiffness = ptFraction(ptOf(track) || 1);
      context.fillStyle = palette.ramp[Math.round(stiffness * (palette.ramp.length - 1))];
      dot(etaOf(track.theta), track.phi, (fitted.length > 2000 ? 1.5 : 3) + 5 * stiffness);
    }
  }, [hits, tracks, palette, reach]);

  // φ runs on past the edges, so that a drag can wrap round.
  const placeOf = ({ clientX, clientY, currentTarget }: PointerEvent): Range => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const across = Math.max(-1, Math.min(1, (2 * (clientX - left)) / width - 1));
    return [reach * across, Math.PI * (1 - (2 * (clientY - top)) / height)];
  };
  const draggedOut = ([from, to]: [Range, Range]): Roi | undefined => {
    const [eta, phi] = [0, 1].map((axis): Range => [Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis])]);
    if (Math.min(eta[1] - eta[0], phi[1] - phi[0]) < STEP / 2) return undefined;
    return {
      eta: eta[1] - eta[0] < 1.9 * reach ? roundedRange(...eta) : undefined,
      phi: phi[1] - phi[0] < 1.9 * Math.PI ? roundedRange(wrapAngle(phi[0]), wrapAngle(phi[1])) : undefined,
    };
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Delete' || event.key === 'Backspace') onChange({});
    if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    onChange(roi ? nudged(roi, KEYS[event.key], event.shiftKey, reach) : { eta: [-0.5, 0.5], phi: [1.1, 2.1] });
  };
  const shown = (drag && draggedOut(drag)) ?? roi;
  return (
    <div
      className="roi-map"
      style={{ '--roi': palette.categories[1] } as CSSProperties}
      role="application"
      aria-label="Map of η and φ. Arrow keys move the region, with Shift they resize it, and Delete clears it."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an application region takes the keys itself.
      tabIndex={0}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setDrag([placeOf(event), placeOf(event)]);
      }}
      onPointerMove={(event) => drag && setDrag([drag[0], placeOf(event)])}
      onPointerUp={(event) => {
        const chosen = drag && draggedOut([drag[0], placeOf(event)]);
        setDrag(undefined);
        if (chosen) onChange(chosen);
      }}
      onPointerCancel={() => setDrag(undefined)}
    >
      <canvas ref={canvas} width={WIDTH} height={HEIGHT} />
      {shown && boxesOf(shown, reach).map((style) => <span key={style.top} className="box" style={style} />)}
      {[`−${reach}`, 'η = 0', `${reach}`].map((label, i) => (
        <span key={label} className="tick" data-axis="eta" style={{ left: `${50 * i}%` }}>
          {label}
        </span>
      ))}
      {['π', 'φ', '−π'].map((label, i) => (
        <span key={label} className="tick" data-axis="phi" style={{ top: `${50 * i}%` }}>
          {label}
        </span>
      ))}
    </div>
  );
}
