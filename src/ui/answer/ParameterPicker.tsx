import type { ReactNode } from 'react';
import { isSwitchedOn, parametersOf, stagesOf } from '../../engine/chain.ts';
import { type Parameter, type Values, whyIdleIn } from '../../engine/parameter.ts';
import type { Experiment } from '../../experiments/experiment.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { controlGroupsOf } from '../../store/controls.ts';
import { experimentOf, valuesOf } from '../../store/state.ts';

interface Props {
  label: string;
  value: string;
  /** What choosing nothing is called, where that is allowed. */
  none?: string;
  onlyNumbers?: boolean;
  /** Offers the simulation's and the display's too. */
  isAny?: boolean;
  onChange: (key: string) => void;
}

export function ParameterPicker({ label, value, none, onlyNumbers, isAny, onChange }: Props): ReactNode {
  const [experiment, values] = [useSagitta(experimentOf), useSagitta(valuesOf)];
  const off = stagesOf(experiment.chain).flatMap((stage) => (isSwitchedOn(stage, values) ? [] : stage.name));
  const groups = controlGroupsOf(experiment).filter(
    ({ name }) => isAny || !['simulation', 'gun', 'display', ...off].includes(name),
  );
  return (
    <select className="wide" aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      {none && <option value="">{none}</option>}
      {groups.map(({ name, title, parameters }) => (
        <optgroup key={name} label={title}>
          {parameters
            .filter(({ kind }) => kind === 'number' || (!onlyNumbers && kind !== 'list'))
            .map((parameter) => (
              <option key={parameter.name} value={`${name}.${parameter.name}`}>
                {title}: {parameter.label}
              </option>
            ))}
        </optgroup>
      ))}
    </select>
  );
}

/** The preferred keys if the chain uses them, or else as many of the cuts that explain its losses. */
export function firstCutsOf({ chain, detector }: Experiment, values: Values, preferred: string[]): string[] {
  const own = stagesOf(chain).find((stage) => stage.runsWhen && isSwitchedOn(stage, values));
  const main = own?.parameters.slice(0, own.mainParameters).filter(({ kind }) => kind === 'number');
  if (own && main) return main.slice(0, preferred.length).map(({ name }) => `${own.name}.${name}`);
  const isUsed = (parameter?: Parameter): boolean => !!parameter && !whyIdleIn(detector.field, parameter);
  if (preferred.every((key) => isUsed(parametersOf(chain).get(key)))) return preferred;
  return stagesOf(chain)
    .filter(({ byParticle, probe }) => byParticle ?? probe)
    .flatMap(({ name, parameters }) =>
      parameters.flatMap((p) => (p.kind === 'number' && p.cut && isUsed(p) ? `${name}.${p.name}` : [])),
    )
    .slice(0, preferred.length);
}
