// Asks what a table's columns, unit and field are, over a preview of its first rows.
import { Dialog } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { isStrength, STRENGTHS } from '../../event/field.ts';
import type { LengthUnit } from '../../event/units.ts';
import { CATALOGUE } from '../../experiments/catalogue.ts';
import type { TablePreview } from '../../formats/format.ts';
import { type Choice, MEANINGS, type Meaning } from '../../formats/hits/columns.ts';
import { CUSTOM } from '../../formats/options.ts';
import { useLazyActions, useSagitta } from '../../scene/use-store.ts';
import { fileActions } from '../../store/files.ts';
import type { Preview } from '../../store/reading.ts';
import { Button, Select } from '../common/widgets.tsx';

const TITLES: Record<Meaning | '', string> = {
  '': '–',
  x: 'x',
  y: 'y',
  z: 'z',
  r: 'r',
  phi: 'φ',
  id: 'hit id',
  layer: 'layer',
  volume: 'volume',
  module: 'module',
  geometry: 'ACTS geometry id',
  event: 'event',
  particle: 'particle',
  time: 'time',
  drift: 'drift radius',
  error: 'error in rφ',
  errorZ: 'error in z',
  errorR: 'error in r',
};
const UNITS = { '': 'as the header says, or mm', mm: 'mm', cm: 'cm', m: 'm' };
const DETECTORS = {
  '': 'Recognise it',
  ...Object.fromEntries(
    CATALOGUE.map(({ name, title }) => [name, name === CUSTOM ? 'Find the layers from the hits' : title]),
  ),
};

function Form({ preview }: { preview: Preview }): ReactNode {
  const { file, signature, choice: start, doubt, trees } = preview;
  const { answerQuestion, forgetChoice } = useLazyActions(fileActions);
  const [choice, setChoice] = useState<Choice>(start);
  const [field, setField] = useState(String(start.field ?? ''));
  const isRemembered = useSagitta((state) => Object.hasOwn(state.remembered, signature));
  const isBusy = useSagitta((state) => !!state.loading);
  const treeNamed = (name?: string): TablePreview => trees?.find((tree) => tree.choice.tree === name) ?? preview;
  const { columns, rows } = treeNamed(choice.tree);
  const meant = choice.columns ?? {};
  const keyOf = (place: number): string => columns[place] || String(place + 1);
  const assign = (column: string, chosen: string): void => {
    const others = MEANINGS.map((meaning) => [
      meaning,
      meaning === chosen ? column : meant[meaning] === column ? '' : meant[meaning],
    ]);
    setChoice({ ...choice, columns: Object.fromEntries(others) });
  };
  const tesla = field.trim() ? Number(field.replace(',', '.').replace('−', '-')) : undefined;
  const hasPositions = meant.z && ((meant.x && meant.y) || (meant.r && meant.phi));
  const isTable = columns.length > 0;
  const obstacle =
    hasPositions || !isTable
      ? tesla !== undefined && !isStrength(tesla) && `The field must be ${STRENGTHS}.`
      : 'Choose x, y and z, or r, φ and z.';
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        void answerQuestion({ ...choice, field: tesla });
      }}
    >
      <Dialog.Title>What is in {file}?</Dialog.Title>
      <Dialog.Description className={doubt ? 'doubt' : 'summary'}>
        {doubt
          ? `${doubt[0].toUpperCase()}${doubt.slice(1)}.`
          : isTable
            ? 'Say what each column holds.'
            : 'Give the field.'}
      </Dialog.Description>
      {trees && (
        <Select<string>
          label="Tree"
          value={choice.tree ?? ''}
          options={Object.fromEntries(trees.map(({ choice: { tree = '' } }) => [tree, tree]))}
          onChange={(tree) => setChoice({ ...choice, tree, columns: treeNamed(tree).choice.columns })}
        />
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the keys. */}
      <section className="preview" aria-label="The first rows" tabIndex={0} hidden={!isTable}>
        <table className="grid">
          <thead>
            <tr>
              {columns.map((column, place) => (
                <th key={keyOf(place)} scope="col">
                  <div>{column || 'no name'}</div>
                  <Select
                    isBare
                    label={`Meaning of column ${keyOf(place)}`}
                    value={MEANINGS.find((meaning) => meant[meaning] === keyOf(place)) ?? ''}
                    options={TITLES}
                    onChange={(chosen) => assign(keyOf(place), chosen)}
                  />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...rows.entries()].map(([number, row]) => (
              <tr key={number}>
                {columns.map((_, place) => (
                  <td key={keyOf(place)}>{row[place]}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      <div className="row wrapping">
        {isTable && (
          <Select
            label="Lengths in"
            value={choice.lengthUnit ?? ''}
            options={UNITS}
            onChange={(unit) => setChoice({ ...choice, lengthUnit: (unit as LengthUnit) || undefined })}
          />
        )}
        <Select<string>
          label="Detector"
          value={choice.experiment ?? ''}
          options={DETECTORS}
          onChange={(name) => setChoice({ ...choice, experiment: name || undefined })}
        />
        <label className="field">
          <span className="muted">Field along z</span>
          <input
            type="text"
            className="number"
            inputMode="decimal"
            value={field}
            onChange={({ target }) => setField(target.value)}
          />{' '}
          T
        </label>
      </div>
      <div className="row">
        <span className="summary">
          {obstacle || `This is remembered for every ${isTable ? 'table with the same columns' : 'file like it'}.`}
        </span>
        <span className="spacer" />
        {isRemembered && <Button onClick={() => forgetChoice(signature)}>Forget</Button>}
        <Dialog.Close asChild>
          <Button>Cancel</Button>
        </Dialog.Close>
        <Button type="submit" className="primary" disabled={!!obstacle || isBusy}>
          Open
        </Button>
      </div>
    </form>
  );
}

export default function TableDialog(): ReactNode {
  const { dismissQuestion } = useLazyActions(fileActions);
  const question = useSagitta((state) => state.question);
  return (
    <Dialog.Root open onOpenChange={dismissQuestion}>
      <Dialog.Portal>
        <Dialog.Overlay className="veil" />
        <Dialog.Content className="dialog">
          {question && <Form key={question.signature + question.doubt} preview={question} />}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
