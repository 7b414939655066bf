import { passGroupsOf, stagesOf } from '../engine/chain.ts';
import { expectedBy, showValue } from '../engine/parameter.ts';
import type { Experiment } from '../experiments/experiment.ts';

function table(head: string[], rows: unknown[][]): string {
  const line = (cells: unknown[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

/** The reference for an experiment's parameters, as Markdown. */
export function describeParameters({ name, title, chain, presets }: Experiment): string {
  const stages = stagesOf(chain)
    .filter(({ parameters }) => parameters.length)
    .flatMap((stage) => [
      `## ${stage.title}`,
      stage.summary,
      table(
        ['Parameter', 'Default', 'Range', 'Meaning'],
        stage.parameters.map((p) => [
          `\`${stage.name}.${p.name}\``,
          p.kind === 'list' ? p.empty : showValue(p.default),
          expectedBy(p.kind === 'number' ? { ...p, limits: undefined } : p).replace(
            /^(a number from|a whole number from|one of) /,
            '',
          ),
          p.help,
        ]),
      ),
    ]);
  const passes = passGroupsOf(chain);
  const cuts = [...new Set(passes.flatMap(({ parameters }) => parameters.slice(1).map((p) => p.name)))];
  const passRows = passes.map((pass) => [
    `\`${pass.name}\`${pass.parameters[0].default ? '' : ' (off)'}`,
    ...cuts.map((cut) => pass.parameters.find((p) => p.name === cut)?.default ?? ''),
  ]);
  const presetRows = Object.entries(presets).map(([preset, values]) => [
    `\`${preset}\``,
    Object.entries(values)
      .map((entry) => `\`${entry.join('=')}\``)
      .join(' ') || 'nothing',
  ]);
  return [
    `# Parameters: ${title}`,
    `This page is the output of \`sagitta parameters ${name}\`.`,
    ...stages,
    '## Passes',
    "No pass is looser than the stage's cut, and the loosest pass follows one that is loosened past its default. Set a pass's own cut as `pass.parameter`, and switch a pass off with `pass.enabled=false`.",
    ...(passes.some(({ parameters }) => !parameters[0].default)
      ? ["A pass that is off at first may be looser than the stage's cut, until that is tightened."]
      : []),
    table(['Pass', ...cuts.map((cut) => `\`${cut}\``)], passRows),
    '## Presets',
    table(['Preset', 'Changes'], presetRows),
  ].join('\n\n');
}
