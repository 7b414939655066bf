// The settings as ACTS has them: the JSON form, which has the keywords of GridTripletSeedingAlgorithm in ACTS's units,
// and the same call in Python.
import { z } from 'zod';
import { itemsOf, type Parameter, parseValue, UNBOUNDED, type Value, type Values } from '../../../engine/parameter.ts';
import type { Exchange } from '../../../engine/stage.ts';
import type { Detector } from '../../../event/detector.ts';
import { InputError, messageOf } from '../../../event/errors.ts';
import { CURVATURE_PER_TESLA } from '../../../event/units.ts';
import { parseHandTyped, type Warn } from '../../../formats/hand-typed.ts';
import { isRecord } from '../../../formats/json.ts';
import { layersOf } from './layers.ts';
import { NAME, nameInRange, PARAMETERS, RANGES, switchedOn } from './parameters.ts';
import { fieldOf, pairsOf, settingsOf } from './settings.ts';

const ACTS_VERSION = '45.5.1';

type Json = Record<string, unknown>;

/** The one key of our own, which is written only where the user has chosen the layers. */
const LAYERS_KEY = 'sagittaLayers';
/** Keywords that ACTS takes and that change no seed. */
const IDLE = ['rMin', 'toleranceParam', 'level', 'inputSpacePoints', 'outputSeeds'];
const OURS = ['enabled', 'layers', 'usesOwnField'];
/** ACTS takes each of these from the setting that its name starts with, unless it is given. */
const INHERITED = ['deltaRMinBottom', 'deltaRMinTop', 'deltaRMaxBottom', 'deltaRMaxTop'];
/** In GeV/mm: 100 T. A larger field has been given in tesla. */
const MAX_FIELD = 0.03;

const rangeOf = ({ name }: Parameter): (typeof RANGES)[number] | undefined =>
  RANGES.find((range) => name.startsWith(range));
const keyOf = (range: string): string => `${range}SeedConfirmationRange`;
const PLAIN = PARAMETERS.filter((parameter) => !OURS.includes(parameter.name) && !rangeOf(parameter));
const MEMBERS = PARAMETERS.filter((parameter) => rangeOf(parameter) === 'central').map(({ label }) => label);

const anyOf = (keys: string[]) => Object.fromEntries(keys.map((key) => [key, z.unknown().optional()]));
const SCHEMA = z.object({
  ...anyOf([...PLAIN.map(({ name }) => name), ...IDLE, LAYERS_KEY]),
  ...Object.fromEntries(RANGES.map((range) => [keyOf(range), z.object(anyOf(MEMBERS)).optional()])),
});

function givenFor(parameter: Parameter, json: Json): [key: string, value: unknown] {
  const { name, label } = parameter;
  const range = rangeOf(parameter);
  if (range) return [`${keyOf(range)}.${label}`, (json[keyOf(range)] as Json | undefined)?.[label]];
  if (name === 'layers') return [LAYERS_KEY, json[LAYERS_KEY]];
  if (name === 'enabled') return [name, true];
  // ACTS's own default is 2 T, whatever the detector.
  if (name === 'usesOwnField') return [name, true];
  const isUnset = INHERITED.includes(name) && (json[name] === undefined || Number.isNaN(json[name]));
  const key = isUnset ? name.replace(/Bottom|Top/, '') : name;
  const value = json[key];
  if (name !== 'bFieldInZ' || typeof value !== 'number') return [key, value];
  if (value > MAX_FIELD)
    throw new InputError(`bFieldInZ is ${value}, and must be in ACTS's units, where 1 T is ${CURVATURE_PER_TESLA}`);
  return [`${key}, in tesla,`, Number((value / CURVATURE_PER_TESLA).toPrecision(7))];
}

function valuesOf(file: string, json: unknown): Values {
  try {
    if (!isRecord(json) || !Object.keys(json).length)
      throw new InputError("it has none of the settings of ACTS's seeding");
    const wrong = RANGES.map(keyOf).find((key) => json[key] !== undefined && !isRecord(json[key]));
    if (wrong) throw new InputError(`${wrong} must be an object`);
    const own = PARAMETERS.map((parameter): [string, Value] => {
      const [key, given] = givenFor(parameter, json);
      return [parameter.name, given === undefined ? parameter.default : parseValue(key, parameter, given)];
    });
    return switchedOn(Object.fromEntries(own));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${messageOf(error)}`) : error;
  }
}

/** Every value of the stage, which is switched on. What the file leaves out takes ACTS's default. */
export function parseActsSeeding(file: string, text: string, warn?: Warn): Promise<Values> {
  return parseHandTyped(file, text, SCHEMA, (json) => valuesOf(file, json), warn);
}

/** The stage's own values by name, with the field in use. Those that ACTS would refuse are refused here. */
function ownOf(values: Values, detector: Detector): Values {
  const own = Object.fromEntries(PARAMETERS.map(({ name }) => [name, values[`${NAME}.${name}`]]));
  settingsOf(own, detector, 0);
  return { ...own, bFieldInZ: fieldOf(own, detector) };
}

function membersOf(range: (typeof RANGES)[number]): Parameter[] {
  return PARAMETERS.filter(({ name, label }) => name === nameInRange(range, label));
}

function jsonOf(parameter: Parameter, own: Values): unknown {
  const value = own[parameter.name];
  if (parameter.kind === 'list') return parameter.of === 'pairs' ? pairsOf(value) : itemsOf(value).map(Number);
  return parameter.name === 'bFieldInZ' ? Number((Number(value) * CURVATURE_PER_TESLA).toPrecision(12)) : value;
}

export function writeActsSeeding(values: Values, detector: Detector): string {
  const own = ownOf(values, detector);
  const objectOf = (some: Parameter[], keyed: 'name' | 'label'): Json =>
    Object.fromEntries(some.map((parameter) => [parameter[keyed], jsonOf(parameter, own)]));
  const json = {
    ...objectOf(PLAIN, 'name'),
    ...Object.fromEntries(RANGES.map((range) => [keyOf(range), objectOf(membersOf(range), 'label')])),
    ...(own.layers && { [LAYERS_KEY]: own.layers }),
  };
  const lines = Object.entries(json).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

const PYTHON_UNITS: Record<string, string> = { mm: ' * u.mm', GeV: ' * u.GeV', T: ' * u.T', '/mm': ' / u.mm' };
/** The lists that are in mm. The others count bins. */
const LENGTH_LISTS = ['zBinEdges', 'rRangeMiddleSP'];
/** ACTS holds its counts in C++ integers, of which this is the largest that all take. */
const MAX_COUNT = 2 ** 31 - 1;

function pythonOf(parameter: Parameter, own: Values): string {
  const value = own[parameter.name];
  if (parameter.kind === 'list') {
    const unit = LENGTH_LISTS.includes(parameter.name) ? PYTHON_UNITS.mm : '';
    const [open, close] = unit ? '[]' : '()';
    const pairs = pairsOf(value).map((numbers) => numbers.map((number) => number + unit).join(', '));
    return `[${pairs.map((pair) => (parameter.of === 'pairs' ? open + pair + close : pair)).join(', ')}]`;
  }
  if (parameter.kind !== 'number') return value ? 'True' : 'False';
  if (parameter.scale === 'integer') return String(Math.min(Number(value), MAX_COUNT));
  if (Math.abs(Number(value)) === UNBOUNDED) return `float("${Number(value) < 0 ? '-' : ''}inf")`;
  return value + (PYTHON_UNITS[parameter.unit] ?? '');
}

export function writeActsPython(values: Values, detector: Detector): string {
  const own = ownOf(values, detector);
  const isChosen = layersOf(detector, own);
  // A name is the user's text, and must not end its comment.
  const layers = detector.layers.flatMap(({ name, volumeId, layerId }, i) =>
    isChosen[i] ? `#   ${name.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')} (volume ${volumeId}, layer ${layerId})` : [],
  );
  const keywords = (some: Parameter[], keyed: 'name' | 'label', indent: string): string[] =>
    some.map((parameter) => `${indent}${parameter[keyed]}=${pythonOf(parameter, own)},`);
  return [
    `# Seeding for ACTS ${ACTS_VERSION}, from Sagitta. This Python was written from ACTS's source, and has not been run.`,
    '# Put it in place of the seeding algorithm that addSeeding adds, since addSeeding ignores several of these settings.',
    '# s is your Sequencer. The space points must come from these layers:',
    ...layers,
    'import acts',
    'import acts.examples',
    '',
    'u = acts.UnitConstants',
    '',
    's.addAlgorithm(',
    '    acts.examples.GridTripletSeedingAlgorithm(',
    '        level=acts.logging.INFO,',
    '        inputSpacePoints="spacepoints",',
    '        outputSeeds="seeds",',
    ...keywords(PLAIN, 'name', ' '.repeat(8)),
    ...RANGES.flatMap((range) => [
      `        ${keyOf(range)}=acts.SeedConfirmationRangeConfig(`,
      ...keywords(membersOf(range), 'label', ' '.repeat(12)),
      '        ),',
    ]),
    '    )',
    ')',
    '',
  ].join('\n');
}

export const exchange: Exchange = {
  program: `ACTS ${ACTS_VERSION}`,
  parse: parseActsSeeding,
  writeJson: writeActsSeeding,
  writePython: writeActsPython,
};
