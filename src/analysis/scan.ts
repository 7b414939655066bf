import { fromFraction, type Parameter, toFraction, type Value, type Values } from '../engine/parameter.ts';
import { InputError } from '../event/errors.ts';
import { writeTable } from '../formats/table/table.ts';
import { roundMs } from './benchmark.ts';
import type { SeedQuality } from './seeds.ts';
import type { Trial } from './trials.ts';

export interface ScanAxis {
  key: string;
  values: Value[];
}

/** Values spaced as the parameter's slider spaces them. A choice or a switch takes each of its own. */
export function spacedValues(parameter: Parameter, steps: number, range?: [number, number]): Value[] {
  if (parameter.kind === 'list') throw new InputError(`${parameter.name} is a list, and cannot be scanned`);
  if (parameter.kind !== 'number') return parameter.kind === 'switch' ? [false, true] : Object.keys(parameter.options);
  // A range may reach beyond the slider, where the parameter's limits do.
  const [min, max] = [Math.min(parameter.min, ...(range ?? [])), Math.max(parameter.max, ...(range ?? []))];
  const slider = { ...parameter, min, max, ...(parameter.scale === 'log' && min <= 0 && { scale: 'linear' as const }) };
  const [low, high] = (range ?? [min, max]).map((end) => toFraction(slider, end));
  return [
    ...new Set(
      Array.from({ length: steps }, (_, i) => fromFraction(slider, low + ((high - low) * i) / Math.max(1, steps - 1))),
    ),
  ];
}

export function scanPoints(axes: ScanAxis[]): Values[] {
  let points: Values[] = [{}];
  for (const { key, values } of axes)
    points = points.flatMap((point) => values.map((value) => ({ ...point, [key]: value })));
  return points;
}

const SEED_COLUMNS: Partial<Record<keyof SeedQuality, string>> = {
  seeds: 'seeds',
  efficiency: 'seedEfficiency',
  centralEfficiency: 'centralSeedEfficiency',
  purity: 'seedPurity',
  seedsPerParticle: 'seedsPerParticle',
};

export function trialsTable(trials: Trial[]): string {
  const keys = Object.keys(trials[0]?.values ?? {});
  const figures = ['efficiency', 'efficiencyAbove1GeV', 'hitScore', 'fakeRate', 'duplicateRate'] as const;
  const further = ['splitRate', 'secondaryEfficiency'] as const;
  const ofSeeds = trials.some(({ seeding }) => seeding) ? Object.entries(SEED_COLUMNS) : [];
  const rounded = (figure: number | null): number | string => (figure === null ? '' : Number(figure.toFixed(6)));
  return writeTable(
    [...keys, ...figures, 'ms', 'error', ...further, ...ofSeeds.map(([, column]) => column)],
    trials.map((trial) => [
      ...keys.map((key) =>
        typeof trial.values[key] === 'boolean' ? String(trial.values[key]) : (trial.values[key] as string | number),
      ),
      ...figures.map((figure) => rounded(trial[figure])),
      roundMs(trial.milliseconds),
      trial.error ?? '',
      ...further.map((figure) => rounded(trial[figure])),
      ...ofSeeds.map(([figure]) => rounded(trial.seeding?.[figure as keyof SeedQuality] ?? null)),
    ]),
  );
}
