import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { category, PALETTES } from '../../display/palette.ts';
import { type Group, type Pass, passGroupsOf, type Repeat } from '../../engine/chain.ts';
import { countOut } from '../../engine/result.ts';
import { count } from '../../event/counts.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { changeCuts } from '../../store/cuts.ts';
import { valuesOf } from '../../store/state.ts';
import { milliseconds } from '../common/format.ts';
import { Check, IconButton, Swatch } from '../common/widgets.tsx';
import { CutControl } from './CutControl.tsx';

function PassRow({ pass, group, index }: { pass: Pass; group: Group; index: number }): ReactNode {
  const key = `${pass.name}.enabled`;
  const isEnabled = useSagitta((state) => valuesOf(state)[key] === true);
  const steps = useSagitta((state) => state.outcome?.result.steps)?.filter(({ plan }) => plan.pass === pass) ?? [];
  const colour = useSagitta((state) => category(PALETTES[state.theme], index));
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <div className="pass">
        <Check checked={isEnabled} onChange={(checked) => changeCuts({ [key]: checked })}>
          <Swatch colour={colour} /> {pass.title}
        </Check>
        {steps.length > 0 && (
          <span className="muted">
            {count(countOut(steps[steps.length - 1]))} in{' '}
            {milliseconds(steps.reduce((sum, step) => sum + step.milliseconds, 0))}
          </span>
        )}
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={`Cuts of the pass ${pass.title}`}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
      </div>
      {isOpen && (
        <div className="pass-cuts">
          <p className="summary">
            Seeds from {(steps[0]?.plan ?? pass).seeds.map((pair) => pair.join(' → ')).join(', ')}.
          </p>
          <p className="flow">
            {steps.map((step) => `${count(countOut(step))} ${step.plan.stage.writes[0].name}`).join(' → ')}
          </p>
          {group.parameters.slice(1).map((parameter) => (
            <CutControl key={parameter.name} group={pass.name} owner={`Pass ${pass.title}`} parameter={parameter} />
          ))}
        </div>
      )}
    </li>
  );
}

export function Passes({ repeat }: { repeat: Repeat }): ReactNode {
  const groups = useMemo(() => passGroupsOf([repeat]), [repeat]);
  return (
    <details className="card passes">
      <summary>
        {repeat.passes.length} passes of the next {repeat.stages.length} stages
      </summary>
      <p className="summary">
        Each pass works on the hits that are left. It uses its own cut or the stage's, whichever is tighter.
      </p>
      <ol>
        {repeat.passes.map((pass, index) => (
          <PassRow key={pass.name} pass={pass} group={groups[index]} index={index} />
        ))}
      </ol>
    </details>
  );
}
