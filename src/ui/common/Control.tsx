import { lazy, type ReactNode, Suspense, useId, useState } from 'react';
import {
  fromFraction,
  type NumberParameter,
  type Parameter,
  showValue,
  toFraction,
  type Value,
} from '../../engine/parameter.ts';
import { Check, Segmented, Select } from './widgets.tsx';

const STEPS = 200;
const ListControl = lazy(() => import('./ListControl.tsx'));

interface Props<Kind extends Parameter> {
  parameter: Kind;
  value: Value;
  /** A typed value comes as text, to be checked. */
  onChange: (value: Value, isDrag: boolean) => void;
  /** Says whose parameter this is, to those who cannot see the card. */
  owner?: string;
  /** Greys a slider that cannot matter. */
  isIdle?: boolean;
  /** Shown under the slider. */
  children?: ReactNode;
}

/** Hands over what was typed on Enter or on leaving. */
export function NumberBox({
  label,
  value,
  onCommit,
  disabled,
}: {
  label: string;
  value: Value;
  onCommit: (text: string) => void;
  disabled?: boolean;
}): ReactNode {
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed !== undefined) onCommit(typed.replace('−', '-'));
    setTyped(undefined);
  };
  return (
    <input
      type="text"
      className="number"
      inputMode="decimal"
      aria-label={label}
      disabled={disabled}
      value={typed ?? showValue(value)}
      onChange={(event) => setTyped(event.target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setTyped(undefined))}
    />
  );
}

function Slider({ parameter, value, onChange, owner, isIdle, children }: Props<NumberParameter>): ReactNode {
  const id = useId();
  const { label, unit, help, scale, min, max } = parameter;
  const name = owner ? `${owner}: ${label}` : label;
  const steps = scale === 'integer' ? max - min : STEPS;
  return (
    <div className="slider" title={help} data-changed={value !== parameter.default} data-idle={isIdle}>
      <label htmlFor={id}>{label}</label>
      <NumberBox label={`${name}, value`} value={value} disabled={isIdle} onCommit={(text) => onChange(text, false)} />
      <span className="unit">{unit}</span>
      <input
        id={id}
        type="range"
        disabled={isIdle}
        min={0}
        max={steps}
        value={Math.round(steps * toFraction(parameter, Number(value)))}
        aria-label={name}
        aria-valuetext={`${showValue(value)} ${unit}`}
        onChange={(event) => onChange(fromFraction(parameter, event.target.valueAsNumber / steps), true)}
      />
      {children}
    </div>
  );
}

/** The control for any declared parameter. */
export function Control({ parameter, ...props }: Props<Parameter>): ReactNode {
  const { value, onChange, owner } = props;
  if (parameter.kind === 'number') return <Slider parameter={parameter} {...props} />;
  if (parameter.kind === 'list')
    return (
      <Suspense>
        <ListControl parameter={parameter} {...props} />
      </Suspense>
    );
  if (parameter.kind === 'switch') {
    return (
      <Check checked={value === true} onChange={(checked) => onChange(checked, false)} title={parameter.help}>
        {parameter.label}
      </Check>
    );
  }
  const choice = {
    value: String(value),
    options: parameter.options,
    onChange: (option: string): void => onChange(option, false),
  };
  return (
    <div className="choice" title={parameter.help}>
      <span>{parameter.label}</span>
      {Object.keys(parameter.options).length > 2 ? (
        <Select isBare label={`${owner}: ${parameter.label}`} {...choice} />
      ) : (
        <Segmented label={`${owner}: ${parameter.label}`} {...choice} />
      )}
    </div>
  );
}
