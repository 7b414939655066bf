// What an option may be, for the command's flags and the library's options alike.
import { InputError, quote } from '../event/errors.ts';
import { isStrength, STRENGTHS } from '../event/field.ts';
import { MILLIMETRES_PER } from '../event/units.ts';
import { MEANINGS } from '../formats/hits/columns.ts';
import { isRecord } from '../formats/json.ts';
import { LIMITS } from '../formats/limits.ts';
import { MAX_STREAM } from '../simulation/simulate.ts';

export interface Check {
  /** Completes "It must be …". */
  expected: string;
  accepts: (value: unknown) => boolean;
}

function numberCheck(expected: string, accepts: (value: number) => boolean): Check {
  return { expected, accepts: (value) => typeof value === 'number' && accepts(value) };
}

export function wholeNumber(min: number, max: number): Check {
  return numberCheck(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && value >= min && value <= max,
  );
}

export const SEED = wholeNumber(0, 999_999_999);
export const PILEUP = wholeNumber(0, MAX_STREAM);
export const WORKGROUP_SIZE = wholeNumber(8, 256);
export const WEIGHT = numberCheck('a number from 0 to 1000', (value) => value >= 0 && value <= 1000);
export const FACTOR = numberCheck('a factor from 0.001 to 1000', (value) => value >= 0.001 && value <= 1000);
export const FIELD = numberCheck(`a number of tesla: ${STRENGTHS}`, isStrength);
export const LENGTH_UNIT: Check = {
  expected: `one of ${Object.keys(MILLIMETRES_PER).join(', ')}`,
  accepts: (value) => typeof value === 'string' && Object.hasOwn(MILLIMETRES_PER, value),
};
export const COLUMNS: Check = {
  expected: `a column for each meaning, where the meanings are ${MEANINGS.join(', ')}`,
  accepts: (value) =>
    isRecord(value) &&
    Object.entries(value).every(
      ([meaning, column]) => MEANINGS.some((known) => known === meaning) && typeof column === 'string',
    ),
};
export const NAME: Check = { expected: 'a name', accepts: (value) => typeof value === 'string' && value !== '' };
export const SWITCH: Check = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
export const FUNCTION: Check = { expected: 'a function', accepts: (value) => typeof value === 'function' };
export const OBJECT: Check = { expected: 'an object', accepts: isRecord };

export function checkValue(name: string, { expected, accepts }: Check, value: unknown): void {
  if (accepts(value)) return;
  const shown = typeof value === 'string' ? quote(value) : typeof value === 'object' ? JSON.stringify(value) : value;
  throw new InputError(`${name} must be ${expected}, not ${String(shown)}`);
}

/** An option that is undefined counts as left out. */
export function checkOptions(caller: string, options: object, checks: Record<string, Check>): void {
  checkValue(`${caller}: the options`, OBJECT, options);
  for (const [name, value] of Object.entries(options).filter(([, given]) => given !== undefined)) {
    if (!Object.hasOwn(checks, name))
      throw new InputError(`${caller}: there is no option ${quote(name)}: try ${Object.keys(checks).join(', ')}`);
    checkValue(`${caller}: ${name}`, checks[name], value);
  }
}
export const SKIPPED = wholeNumber(0, LIMITS.hits);
