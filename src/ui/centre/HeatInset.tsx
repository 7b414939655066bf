import { Maximize2, Minimize2 } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { HeatMap } from '../../engine/stage.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { selectHits } from '../../store/selection.ts';
import { clickable, type Draw, Figure } from '../common/Figure.tsx';
import { IconButton } from '../common/widgets.tsx';

const MOST_CURVES = 40;

function HeatFigure({ map, children }: { map: HeatMap; children: ReactNode }): ReactNode {
  const chosen = useSagitta(
    useShallow(({ selection, hover, outcome }) =>
      [...selection, ...(hover ? [hover.ref] : [])]
        .flatMap(({ kind, index }) =>
          kind === 'hit' ? index : kind === 'track' ? (outcome?.result.tracks[index]?.hits ?? []) : [],
        )
        .slice(-200),
    ),
  );
  const draw = useCallback<Draw>(
    (Plot, colours, palette) => {
      const { x, y, heights, marks, curvesOf } = map;
      const [[x1, x2], [y1, y2]] = [x, y].map(({ low, binWidth, bins }) => [low, low + bins * binWidth]);
      const isChosen = ({ hits }: HeatMap['marks'][number]): boolean =>
        2 * hits.filter((hit) => chosen.includes(hit)).length > hits.length;
      const curves = chosen.slice(-MOST_CURVES).flatMap((hit) => curvesOf?.(hit) ?? []);
      const bounds = { x1, x2, y1, y2, width: x.bins, height: y.bins };
      return {
        x: { label: x.label, domain: [x1, x2], ticks: 5 },
        y: { label: y.label, domain: [y1, y2], ticks: 5 },
        color: { type: map.isLinear ? 'linear' : 'sqrt', range: [palette.background, ...palette.ramp] },
        marks: [
          Plot.raster(heights, { ...bounds, imageRendering: 'pixelated' }),
          ...curves.map((curve) =>
            Plot.line(curve, { stroke: palette.highlight, strokeWidth: curves.length > 6 ? 0.4 : 1, clip: true }),
          ),
          Plot.dot(marks, {
            x: 'x',
            y: 'y',
            r: 6,
            stroke: colours.hardest,
            strokeWidth: 1,
            pointerEvents: 'all',
            render: clickable((index) => selectHits(marks[index].hits)),
          }),
          Plot.dot(marks.filter(isChosen), { x: 'x', y: 'y', r: 8, stroke: palette.highlight, pointerEvents: 'none' }),
          Plot.frame({ strokeOpacity: 0.3 }),
        ],
      };
    },
    [map, chosen],
  );
  return (
    <Figure title={map.title} draw={draw} height={210}>
      {children}
    </Figure>
  );
}

/** A stage's own picture of its work, in a corner of the view. A ring selects the hits that it stands for. */
export function HeatInset(): ReactNode {
  const map = useSagitta(({ heat, outcome }) => outcome && heat?.map);
  const [isOpen, setOpen] = useState(true);
  if (!map) return null;
  const toggle = (
    <IconButton
      icon={isOpen ? Minimize2 : Maximize2}
      label={isOpen ? 'Hide the heat map' : 'Show the heat map'}
      onClick={() => setOpen(!isOpen)}
    />
  );
  return (
    <section className="inset" data-open={isOpen} aria-label="Heat map">
      {isOpen ? <HeatFigure map={map}>{toggle}</HeatFigure> : toggle}
    </section>
  );
}
