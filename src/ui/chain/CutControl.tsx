import { memo, type ReactNode } from 'react';
import { meanings, PALETTES } from '../../display/palette.ts';
import { type NumberParameter, type Parameter, toFraction } from '../../engine/parameter.ts';
import type { Distribution } from '../../engine/probe.ts';
import { count } from '../../event/counts.ts';
import { useSagitta } from '../../scene/use-store.ts';
import { changeCuts } from '../../store/cuts.ts';
import { valuesOf } from '../../store/state.ts';
import { Control } from '../common/Control.tsx';

const total = (bins: number[]): number => bins.reduce((sum, value) => sum + value, 0);

/** Heights go as the square root, each curve to its own peak, so that tails and rare true combinations show. */
function outline(parameter: NumberParameter, edges: number[], bins: number[]): string {
  const peak = Math.max(...bins, 1);
  const x = (edge: number): string => (100 * Math.max(0, Math.min(1, toFraction(parameter, edge)))).toFixed(1);
  return `M0 20${bins.map((height, i) => `V${(20 - 19 * Math.sqrt(height / peak)).toFixed(1)}H${x(edges[i + 1])}`).join('')}V20`;
}

function Spread({
  parameter,
  distribution,
  value,
}: {
  parameter: NumberParameter;
  distribution: Distribution;
  value: number;
}): ReactNode {
  const colours = meanings(PALETTES[useSagitta((state) => state.theme)]);
  const isJudged = total(distribution.true) + total(distribution.false) > 0;
  const curves = isJudged
    ? [
        { name: 'false', bins: distribution.false, colour: colours.fake },
        { name: 'true', bins: distribution.true, colour: colours.matched },
      ]
    : [{ name: 'in all', bins: distribution.unknown, colour: colours.unjudged }];
  const threshold = 100 * toFraction(parameter, value);
  const [from, to] = parameter.cut === 'least' ? [0, threshold] : [threshold, 100];
  const label = `${parameter.label}: ${curves.map(({ name, bins }) => `${count(total(bins))} ${name}`).join(' and ')}. The shaded side is cut.`;
  return (
    <svg className="spread" viewBox="0 0 100 20" preserveAspectRatio="none" role="img">
      <title>{label}</title>
      {curves.map(({ name, bins, colour }) => (
        <path
          key={name}
          data-curve={name}
          d={outline(parameter, distribution.edges, bins)}
          fill={colour}
          stroke={colour}
        />
      ))}
      <rect x={from} width={to - from} height={20} />
      <line x1={threshold} x2={threshold} y2={20} />
    </svg>
  );
}

/** A parameter of a stage or pass, with the distribution of what it cuts on. */
export const CutControl = memo(
  ({ group, owner, parameter }: { group: string; owner: string; parameter: Parameter }): ReactNode => {
    const key = `${group}.${parameter.name}`;
    const value = useSagitta((state) => valuesOf(state)[key]);
    const distribution = useSagitta((state) => state.distributions?.[key]);
    const hasGpu = useSagitta((state) => state.gpuStatus !== 'absent');
    if (value === undefined) return null;
    return (
      <Control
        parameter={parameter}
        value={value}
        owner={owner}
        onChange={(given, isDrag) => changeCuts({ [key]: given }, { isDrag })}
      >
        {parameter.kind === 'number' &&
          parameter.cut &&
          hasGpu &&
          (distribution ? (
            <Spread parameter={parameter} distribution={distribution} value={Number(value)} />
          ) : (
            <span className="spread" />
          ))}
      </Control>
    );
  },
);
