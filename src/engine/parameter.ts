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
  /** The heading that it and those after it stand under, in a stage that has many. */
  section?: string;
}

export interface NumberParameter<Name = string> extends Described<Name> {
  kind: 'number';
  default: number;
  unit: string;
  min: number;
  max: number;
  /** What may be typed or loaded, where that is more than the slider reaches. */
  limits?: [number, number];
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

/** Its value is text, with commas between the items. It may be empty. */
export interface ListParameter<Name = string> extends Described<Name> {
  kind: 'list';
  default: string;
  /** A pair is two numbers with a colon between them. Layers are given by name. */
  of: 'numbers' | 'pairs' | 'layers';
  /** What an empty list stands for. */
  empty: string;
}

export type Parameter<Name = string> =
  NumberParameter<Name> | ChoiceParameter<Name> | SwitchParameter<Name> | ListParameter<Name>;
export type Value = number | string | boolean;
/** By `stage.parameter` or `pass.parameter`. */
export type Values = Record<string, Value>;

/** The largest f32, which stands for ∞ where a parameter's limits reach it. */
export const UNBOUNDED = 3.4028234663852886e38;
const MAX_LIST_LENGTH = 20_000;

export function limitsOf({ min, max, limits = [min, max] }: NumberParameter): [number, number] {
  return limits;
}

export function showValue(value: Value): string {
  return Math.abs(Number(value)) === UNBOUNDED ? `${Number(value) < 0 ? '-' : ''}∞` : String(value);
}

/** The items of a list's value. A layer's name has any comma or per cent sign in it written as in a URL. */
export function itemsOf(value: Value): string[] {
  return String(value)
    .split(',')
    .map((item) => item.trim().replace(/%2[C5]/g, decodeURIComponent))
    .filter(Boolean);
}

export function listOf(items: string[]): string {
  return items.map((item) => item.replace(/[,%]/g, encodeURIComponent)).join(', ');
}

/** Lists of numbers may also be written as in Python or JSON. */
function parseList({ of }: ListParameter, text: string): string | undefined {
  if (text.length > MAX_LIST_LENGTH) return undefined;
  if (of === 'layers') return listOf(itemsOf(text));
  const numbers = (text.match(/[^\s,;:()[\]]+/g) ?? []).map(Number);
  if (!numbers.every(Number.isFinite) || (of === 'pairs' && numbers.length % 2)) return undefined;
  return numbers.map((value, i) => `${i ? (of === 'pairs' && i % 2 ? ':' : ', ') : ''}${value}`).join('');
}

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
  if (parameter.kind === 'list')
    return `a list of ${{ numbers: 'numbers', pairs: 'pairs, as 40:90, 46:200', layers: "layers' names" }[parameter.of]}`;
  const { scale, unit } = parameter;
  const [min, max] = limitsOf(parameter).map(showValue);
  return `a ${scale === 'integer' ? 'whole ' : ''}number from ${min} to ${max} ${unit}`.trim();
}

/** Checks a value, which may be the text that a user typed. */
export function parseValue(key: string, parameter: Parameter, given: unknown): Value {
  const text = typeof given === 'object' ? JSON.stringify(given) : String(given).trim();
  if (parameter.kind === 'switch' && /^(true|false|on|off|1|0)$/i.test(text)) return /^(true|on|1)$/i.test(text);
  const options = parameter.kind === 'choice' ? Object.keys(parameter.options) : [];
  const chosen = options.find((option) => option.toLowerCase() === text.toLowerCase());
  if (chosen !== undefined) return chosen;
  const list = parameter.kind === 'list' ? parseList(parameter, text) : undefined;
  if (list !== undefined) return list;
  if (parameter.kind === 'number' && text) {
    const number = Number(text.replace(/(∞|inf(inity)?)$/i, 'Infinity'));
    const value = Math.abs(number) > 1e38 ? Math.sign(number) * UNBOUNDED : number;
    const [min, max] = limitsOf(parameter);
    if (value >= min && value <= max && (parameter.scale !== 'integer' || Number.isInteger(value))) return value;
  }
  throw new InputError(`${key} must be ${expectedBy(parameter)}, not ${quote(text)}`);
}

/** Where a value lies in the parameter's range, from 0 to 1. */
export function toFraction({ min, max, scale, limits }: NumberParameter, given: number): number {
  const value = limits ? Math.min(max, Math.max(min, given)) : given;
  return scale === 'log' ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/** The inverse of `toFraction`, rounded to three figures. */
export function fromFraction({ min, max, scale }: NumberParameter, fraction: number): number {
  const value = scale === 'log' ? min * (max / min) ** fraction : min + (max - min) * fraction;
  return Math.min(max, Math.max(min, scale === 'integer' ? Math.round(value) : Number(value.toPrecision(3))));
}
