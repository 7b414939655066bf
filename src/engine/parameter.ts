import { InputError, quote } from '../event/errors.ts';
import type { Field } from '../event/field.ts';

interface Described<Name> {
  name: Name;
  label: string;
  help: string;
  /** The values that others of its stage must have for it to matter, by their names. */
  when?: Record<string, Value[]>;
  /** For one that matters only where tracks bend, or only where they do not. */
  needs?: 'field' | 'no field';
}

export interface NumberParameter<Name = string> extends Described<Name> {
  kind: 'number';
  default: number;
  unit: string;
  min: number;
  max: number;
  scale: 'linear' | 'log' | 'integer';
  /** For a cut: whether it is the least or the most that passes. */
  cut?: 'min' | 'max';
  /** For a limit that comes from the detector: what is added to its default is added to every pass's own value. */
  movesAllPasses?: boolean;
  /**
   * For a limit on a pass's work. Where the slider of the cut named here raises the pass's value of it, earlier passes
   * leave more hits behind, and this limit is divided by the root of that ratio.
   */
  shrinksWith?: string;
}

export interface ChoiceParameter<Name = string> extends Described<Name> {
  kind: 'choice';
  default: string;
  /** Labels by value. A kernel sees the index of the chosen one. */
  options: Record<string, string>;
}

interface SwitchParameter<Name = string> extends Described<Name> {
  kind: 'switch';
  default: boolean;
}

export type Parameter<Name = string> = NumberParameter<Name> | ChoiceParameter<Name> | SwitchParameter<Name>;
export type Value = number | string | boolean;
/** By `stage.parameter` or `pass.parameter`. */
export type Values = Record<string, Value>;

/** Whether `b` has every value of `a`. */
export function isSameValues(a: Values, b: Values): boolean {
  return a === b || Object.keys(a).every((key) => a[key] === b[key]);
}

/** Why the parameter cannot matter with this field, as a sentence. */
export function whyIdleIn({ strength }: Field, { needs }: Parameter): string | undefined {
  if (needs === 'field' && !strength) return 'Not used: with no field, tracks have no momentum.';
  return needs === 'no field' && strength ? 'Not used: the field gives each track its momentum.' : undefined;
}

/** A value as a kernel takes it. */
export function settingOf(parameter: Parameter | undefined, value: Value): number {
  return parameter?.kind === 'choice' ? Object.keys(parameter.options).indexOf(String(value)) : Number(value);
}

export function defaultSettings<Name extends string>(parameters: Parameter<Name>[]): Record<Name, number> {
  return Object.fromEntries(parameters.map((own) => [own.name, settingOf(own, own.default)])) as Record<Name, number>;
}

export function expectedBy(parameter: Parameter): string {
  if (parameter.kind === 'switch') return 'true or false';
  if (parameter.kind === 'choice') return `one of ${Object.keys(parameter.options).join(', ')}`;
  const { scale, min, max, unit } = parameter;
  return `a ${scale === 'integer' ? 'whole ' : ''}number from ${min} to ${max} ${unit}`.trim();
}

/** Checks a value, which may be the text that a user typed. */
export function parseValue(key: string, parameter: Parameter, given: unknown): Value {
  const text = typeof given === 'object' ? JSON.stringify(given) : String(given).trim();
  if (parameter.kind === 'switch' && /^(true|false|on|off|1|0)$/i.test(text)) return /^(true|on|1)$/i.test(text);
  const options = parameter.kind === 'choice' ? Object.keys(parameter.options) : [];
  const chosen = options.find((option) => option.toLowerCase() === text.toLowerCase());
  if (chosen !== undefined) return chosen;
  if (parameter.kind === 'number' && text) {
    const value = Number(text);
    if (
      value >= parameter.min &&
      value <= parameter.max &&
      (parameter.scale !== 'integer' || Number.isInteger(value))
    ) {
      return value;
    }
  }
  throw new InputError(`${key} must be ${expectedBy(parameter)}, not ${quote(text)}`);
}

/** Where a value lies in the parameter's range, from 0 to 1. */
export function toFraction({ min, max, scale }: NumberParameter, value: number): number {
  return scale === 'log' ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/** The inverse of `toFraction`, rounded to three figures. */
export function fromFraction({ min, max, scale }: NumberParameter, fraction: number): number {
  const value = scale === 'log' ? min * (max / min) ** fraction : min + (max - min) * fraction;
  return Math.min(max, Math.max(min, scale === 'integer' ? Math.round(value) : Number(value.toPrecision(3))));
}
