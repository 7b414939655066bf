// The part of a link after `#`: see docs/formats.md. Version 1.

import type { Pose } from '../display/projection.ts';
import { DEFAULT_DISPLAY, type Display } from '../display/settings.ts';
import type { Ref } from '../display/strokes.ts';
import type { Values } from '../engine/parameter.ts';
import { quote } from '../event/errors.ts';
import { CATALOGUE } from '../experiments/catalogue.ts';
import { isSimulationKey } from '../experiments/simulation.ts';
import { MAX_STREAM, type Recipe } from '../simulation/simulate.ts';

const LINK_VERSION = 1;
const RECONSTRUCTIBLE = 'reconstructible.';
const ROI = 'roi.';

export interface Link {
  experiment: string;
  /** Absent where the event came from files, which a link cannot hold. */
  recipe?: Recipe;
  /** Read, and never written: a seed without a pile-up, or the reverse. */
  partialRecipe?: Partial<Recipe>;
  /** Read, and never written: true if the link named no experiment. */
  isExperimentAssumed?: boolean;
  /** Those that differ from the defaults. Not yet checked when read. */
  cuts: Values;
  /** The particles that count, by the names of `Reconstructible`. Not yet checked when read. */
  reconstructible?: object;
  /** The region of interest. Not yet checked when read. */
  roi?: Partial<Record<'eta' | 'phi', string | number[]>>;
  display: Partial<Record<keyof Display, unknown>>;
  layers?: string[];
  pose?: Pose;
  selection: Ref[];
  /** The changes to the simulation, by their keys. Not yet checked when read. */
  simulation?: Values;
  /** One of `MODES`. */
  mode?: string;
  sliders?: string[];
  /** Written only for an embedded page. */
  theme?: string;
  /** Read, and never written. */
  tab?: string;
  /** A built-in lesson and its step, from 1, which then stand for all the rest. */
  lesson?: { name: string; step: number };
}

export function writeLink(link: Link): string {
  const { experiment, recipe, cuts, display, layers, pose, selection, simulation, mode, sliders, theme, lesson } = link;
  const shell = { mode: mode === 'work' ? undefined : mode, sliders: sliders?.join(), theme };
  const fields = {
    v: LINK_VERSION,
    experiment,
    ...recipe,
    ...(recipe && simulation),
    ...cuts,
    ...Object.fromEntries(
      Object.entries(link.reconstructible ?? {}).map(([name, value]) => [RECONSTRUCTIBLE + name, value]),
    ),
    ...Object.fromEntries(Object.entries(link.roi ?? {}).map(([name, ends]) => [ROI + name, [ends].flat().join(':')])),
    ...Object.fromEntries(
      Object.entries(display).filter(([name, value]) => value !== DEFAULT_DISPLAY[name as keyof Display]),
    ),
    layers: layers?.join(),
    camera:
      pose &&
      [...pose.target, pose.distance, pose.azimuth, pose.elevation].map((value) => Number(value.toPrecision(6))).join(),
    select:
      (recipe && selection.map((ref) => `${ref.kind === 'item' ? ref.stage : ref.kind}:${ref.index}`).join()) ||
      undefined,
  };
  const all = { ...(lesson ? { v: LINK_VERSION, lesson: lesson.name, step: lesson.step } : fields), ...shell };
  const given = Object.entries(all).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  return new URLSearchParams(given).toString().replace(/%2C/g, ',').replace(/%3A/g, ':');
}

/** Whatever cannot be read is named in `problems` and left out. */
export function readLink(hash: string): { link?: Link; problems: string[] } {
  const { v, experiment, seed, pileup, layers, camera, select, mode, sliders, theme, tab, lesson, step, ...rest } =
    Object.fromEntries(new URLSearchParams(hash.replace(/^#/, '')));
  // A link that was typed may lack its version. Any other fragment is not ours.
  if ((v ?? experiment ?? seed ?? lesson) === undefined)
    return { problems: hash.includes('=') ? [`it must start with v=${LINK_VERSION}, and was not followed`] : [] };
  if (v !== undefined && v !== String(LINK_VERSION))
    return { problems: [`it has version ${quote(v)}, and this Sagitta reads version ${LINK_VERSION}`] };
  const problems: string[] = [];
  const link: Link = {
    experiment: experiment ?? CATALOGUE[0].name,
    cuts: {},
    display: {},
    layers: layers?.split(',').filter(Boolean),
    selection: [],
    mode,
    sliders: sliders?.split(',').filter(Boolean),
    theme,
    tab,
  };
  if (lesson) link.lesson = { name: lesson, step: Number(step ?? 1) };
  else if (step !== undefined) problems.push('step needs a lesson');
  if (experiment === undefined) link.isExperimentAssumed = true;
  if (theme !== undefined && theme !== 'dark' && theme !== 'light')
    problems.push(`theme must be dark or light, not ${quote(theme)}`);

  if (!/^\d{1,9}$/.test(seed ?? '0') || !/^\d+$/.test(pileup ?? '0') || Number(pileup) > MAX_STREAM)
    problems.push(`seed and pileup must be whole numbers, with pileup up to ${MAX_STREAM}`);
  else if (seed && pileup) link.recipe = { seed: Number(seed), pileup: Number(pileup) };
  else if (seed ?? pileup) link.partialRecipe = seed ? { seed: Number(seed) } : { pileup: Number(pileup) };

  const numbers = camera?.split(',').map(Number) ?? [];
  const [x, y, z, distance, azimuth, elevation] = numbers;
  if (numbers.length === 6 && numbers.every((value) => Math.abs(value) < 1e7) && distance > 0)
    link.pose = { target: [x, y, z], distance, azimuth, elevation };
  else if (camera) problems.push(`camera must be six numbers, not ${quote(camera)}`);

  for (const text of select?.split(',') ?? []) {
    const [, kind, index] = text.match(/^(\w+):(\d{1,9})$/) ?? [];
    if (!kind) problems.push(`${quote(text)} names no object`);
    else if (kind === 'hit' || kind === 'track' || kind === 'vertex' || kind === 'particle')
      link.selection.push({ kind, index: Number(index) });
    else link.selection.push({ kind: 'item', stage: kind, index: Number(index) });
  }
  for (const [name, prefix] of [
    ['reconstructible', RECONSTRUCTIBLE],
    ['roi', ROI],
  ] as const) {
    const own = Object.entries(rest).filter(([key]) => key.startsWith(prefix));
    if (own.length) link[name] = Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value]));
  }
  const entries = Object.entries(rest).filter(([key]) => !key.startsWith(RECONSTRUCTIBLE) && !key.startsWith(ROI));
  link.cuts = Object.fromEntries(entries.filter(([key]) => key.includes('.') && !isSimulationKey(key)));
  const simulation = entries.filter(([key]) => isSimulationKey(key));
  if (simulation.length) link.simulation = Object.fromEntries(simulation);
  link.display = Object.fromEntries(entries.filter(([key]) => !key.includes('.')));
  return { link, problems };
}
