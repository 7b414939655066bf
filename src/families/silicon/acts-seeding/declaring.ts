// Short ways to declare ACTS's settings, whose labels are their names.
import {
  type ListParameter,
  type NumberParameter,
  type Parameter,
  UNBOUNDED,
  type Value,
} from '../../../engine/parameter.ts';

type Span = [number, number];
export type When = Record<string, Value[]>;
type Row = [name: string, kind: 'min' | 'max' | '', initial: number, slider: Span, help: string, more?: More];
export type More = Partial<Pick<NumberParameter, 'unit' | 'scale' | 'limits' | 'when'>>;

const ANY: Span = [-UNBOUNDED, UNBOUNDED];
export const FROM_ZERO: Span = [0, UNBOUNDED];
export const POSITIVE: Span = [1e-6, 1e9];
export const LENGTH: More = { unit: 'mm', limits: FROM_ZERO };
export const LOG_LENGTH: More = { ...LENGTH, scale: 'log' };
export const PLACE: More = { unit: 'mm', limits: ANY };
export const COUNT: More = { scale: 'integer', limits: FROM_ZERO };

export function numbers(...rows: Row[]): Parameter[] {
  return rows.map(([name, cut, initial, [min, max], help, more]) => ({
    ...{ kind: 'number', name, label: name, default: initial, min, max, help, unit: '', scale: 'linear', limits: ANY },
    ...(cut && { cut }),
    ...more,
  }));
}

export function toggle(name: string, help: string, when?: When): Parameter {
  return { kind: 'switch', name, label: name, default: false, help, when };
}

export function list(name: string, of: ListParameter['of'], empty: string, help: string, when?: When): Parameter {
  return { kind: 'list', name, label: name, default: '', of, empty, help, when };
}

export function section(title: string, ...members: (Parameter | Parameter[])[]): Parameter[] {
  return members.flat().map((parameter, i) => (i ? parameter : { ...parameter, section: title }));
}
