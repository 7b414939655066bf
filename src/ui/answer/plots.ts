// The drawings of the Plots tab.
import {
  type Entries,
  type FitResidual,
  RADIUS_EDGES,
  RATES,
  type Rate,
  type RateBin,
  rateProfile,
  resolutionProfile,
  VARIABLES,
  type Variable,
} from '../../analysis/profiles.ts';
import type { Meaning } from '../../display/palette.ts';
import type { Histogram } from '../../engine/result.ts';
import type { Perigee } from '../../event/event.ts';
import type { Draw } from '../common/Figure.tsx';

type Abscissa = Variable | 'radius';

const LOG_TICKS: Partial<Record<Abscissa, number[]>> = { pt: [0.1, 0.3, 1, 3, 10, 100], radius: [1, 10, 100, 1000] };

function axisOf(variable: Abscissa): object {
  const { label, edges } =
    variable === 'radius' ? { label: 'Production radius (mm)', edges: RADIUS_EDGES } : VARIABLES[variable];
  const ticks = LOG_TICKS[variable];
  return {
    label,
    domain: [edges[0], edges[edges.length - 1]],
    ...(ticks && { type: 'log', ticks, tickFormat: String }),
  };
}

const middleOf =
  (variable: Abscissa) =>
  ({ low, high }: { low: number; high: number }): number =>
    LOG_TICKS[variable] ? Math.sqrt(low * high) : (low + high) / 2;

interface BinsLook {
  label: string;
  isShare: boolean;
  isFromZero: boolean;
  meaning?: Meaning;
}

export function drawBins(look: BinsLook, variable: Abscissa, now: RateBin[], baseline?: RateBin[]): Draw {
  const { label, isShare, isFromZero, meaning = 'matched' } = look;
  return (Plot, colours) => {
    const x = middleOf(variable);
    const marks = (bins: RateBin[], stroke: string, fill: string): ReturnType<typeof Plot.marks> =>
      Plot.marks(
        Plot.ruleX(bins, { x, y1: 'lower', y2: 'upper', stroke }),
        Plot.ruleY(bins, { y: 'rate', x1: 'low', x2: 'high', stroke }),
        Plot.dot(bins, { x, y: 'rate', stroke, fill, r: 2.5 }),
      );
    return {
      x: axisOf(variable),
      y: {
        label: isShare ? `${label} (%)` : label,
        percent: isShare,
        grid: true,
        ticks: 4,
        nice: true,
        zero: isFromZero,
      },
      marks: [baseline && marks(baseline, colours.unchanged, 'none'), marks(now, colours[meaning], colours[meaning])],
    };
  };
}

export function drawRate(rate: Rate, variable: Abscissa, now: Entries, baseline?: Entries): Draw {
  const binsOf = (entries: Entries): RateBin[] =>
    variable === 'radius' ? rateProfile(entries.byRadius, variable) : rateProfile(entries[rate], variable);
  const meaning = rate === 'efficiency' ? 'matched' : rate === 'fakes' ? 'fake' : 'duplicate';
  const look = { label: RATES[rate], isShare: true, isFromZero: rate !== 'efficiency', meaning } as const;
  return drawBins(look, variable, binsOf(now), baseline && binsOf(baseline));
}

export function drawResolution(
  name: keyof Perigee,
  label: string,
  variable: Variable,
  now: FitResidual[],
  baseline?: FitResidual[],
): Draw {
  return (Plot, colours) => {
    const x = middleOf(variable);
    const marks = (residuals: FitResidual[], stroke: string, fill: string): ReturnType<typeof Plot.marks> => {
      const bins = resolutionProfile(residuals, name, variable);
      return Plot.marks(
        Plot.ruleX(bins, { x, y1: (bin) => bin.width - bin.error, y2: (bin) => bin.width + bin.error, stroke }),
        Plot.dot(bins, { x, y: 'width', stroke, fill, r: 2.5 }),
      );
    };
    return {
      marginLeft: 52,
      x: axisOf(variable),
      y: { label, grid: true, zero: true, ticks: 4, nice: true },
      marks: [baseline && marks(baseline, colours.unchanged, 'none'), marks(now, colours.matched, colours.matched)],
    };
  };
}

/** With `isPull`, a unit Gaussian of the same area lies over it. */
export function drawCounts(values: number[], label: string, [low, high]: number[], isPull = false): Draw {
  const width = (high - low) / 40;
  const bins = Array.from({ length: 40 }, (_, i) => ({ low: low + i * width, high: low + (i + 1) * width, count: 0 }));
  for (const value of values) if (value >= low && value < high) bins[Math.floor((value - low) / width)].count++;
  const gaussian = bins.map((bin) => [
    bin.low + width / 2,
    (values.length * width * Math.exp(-0.5 * (bin.low + width / 2) ** 2)) / Math.sqrt(2 * Math.PI),
  ]);
  return (Plot, colours) => ({
    x: { label, ticks: 6 },
    y: { label: 'Entries', grid: true, ticks: 4 },
    marks: [
      Plot.rectY(bins, { x1: 'low', x2: 'high', y: 'count', fill: colours.matched }),
      isPull ? Plot.line(gaussian, { stroke: colours.positive, curve: 'natural' }) : null,
    ],
  });
}

export function drawHistogram({ bins, low, binWidth, label }: Histogram): Draw {
  return (Plot, colours) => {
    const isPeak = (height: number, bin: number): boolean =>
      height > 0.01 && (bins.length < 3000 || (height >= bins[bin - 1] && height > bins[bin + 1]));
    const filled = [...bins].flatMap((height, bin) =>
      isPeak(height, bin) ? { z: low + (bin + 0.5) * binWidth, height } : [],
    );
    return {
      x: { label, nice: true },
      y: { label: 'Height', grid: true, ticks: 4 },
      marks: [Plot.ruleX(filled, { x: 'z', y: 'height', stroke: colours.matched })],
    };
  };
}
