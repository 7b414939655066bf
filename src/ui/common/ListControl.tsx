import { type ReactNode, useId, useState } from 'react';
import { stagesOf } from '../../engine/chain.ts';
import { itemsOf, type ListParameter, listOf, type Value } from '../../engine/parameter.ts';
import { counted } from '../../event/counts.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { experimentOf } from '../../store/state.ts';
import { Button, Check } from './widgets.tsx';

interface Props {
  parameter: ListParameter;
  value: Value;
  onChange: (value: Value, isDrag: boolean) => void;
  isIdle?: boolean;
}

function Layers({ parameter, value, onChange }: Props): ReactNode {
  const { chain, detector } = useSagitta(experimentOf);
  const stage = stagesOf(chain).find(({ parameters }) => parameters.includes(parameter));
  const usual = stage?.layersOf?.(detector, { [parameter.name]: '' }) ?? [];
  const names = detector.layers.flatMap(({ name, isPassive }) => (isPassive ? [] : name));
  const chosen = value ? itemsOf(value) : detector.layers.flatMap(({ name }, i) => (usual[i] ? name : []));
  const toggle = (own: string, isOn: boolean): void =>
    onChange(listOf(names.filter((name) => (name === own ? isOn : chosen.includes(name)))), false);
  return (
    <details className="list" title={parameter.help}>
      <summary>
        {counted(chosen.length, 'layers')}: {value ? 'your choice' : parameter.empty.toLowerCase()}
      </summary>
      <div className="layer-choice">
        {names.map((name) => (
          <Check key={name} checked={chosen.includes(name)} onChange={(isOn) => toggle(name, isOn)}>
            {name}
          </Check>
        ))}
      </div>
      <Button disabled={!value} onClick={() => onChange('', false)}>
        {parameter.empty}
      </Button>
    </details>
  );
}

/** Hands over what was typed on Enter or on leaving. */
function Numbers({ parameter, value, onChange, isIdle }: Props): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed !== undefined) onChange(typed.replaceAll('−', '-'), false);
    setTyped(undefined);
  };
  return (
    <div className="list" title={parameter.help}>
      <label htmlFor={id}>{parameter.label}</label>
      <textarea
        id={id}
        rows={1}
        spellCheck={false}
        disabled={isIdle}
        placeholder={parameter.empty}
        value={typed ?? String(value)}
        onChange={(event) => setTyped(event.target.value)}
        onBlur={commit}
        onKeyDown={(event) => {
          if (event.key === 'Escape') setTyped(undefined);
          if (event.key !== 'Enter') return;
          event.preventDefault();
          commit();
        }}
      />
    </div>
  );
}

export default function ListControl(props: Props): ReactNode {
  return props.parameter.of === 'layers' ? <Layers {...props} /> : <Numbers {...props} />;
}
