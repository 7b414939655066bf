import { type ReactNode, useState } from 'react';
import { assignmentTable, tracksTable, verticesTable } from '../../analysis/tables.ts';
import { phoenixOf } from '../../display/export.ts';
import { messageOf } from '../../event/errors.ts';
import { writePreset } from '../../formats/preset.ts';
import { useActions, useSagitta, useWorkbench } from '../../scene/use-store.ts';
import { experimentOf, type State, valuesOf } from '../../store/state.ts';
import { NumberBox } from '../common/Control.tsx';
import { download } from '../common/download.ts';
import { Button } from '../common/widgets.tsx';
import { copyEmbedding } from './share.ts';

/** WebGPU's default limit on a texture's side. */
const MAX_SIDE = 8192;

async function savePicture({ event, snapshot }: State, size: string[]): Promise<void> {
  const [width, height] = size.map(Number);
  if (![width, height].every((side) => Number.isInteger(side) && side >= 16 && side <= MAX_SIDE)) {
    throw new Error(`A picture's width and height must be whole numbers from 16 to ${MAX_SIDE}.`);
  }
  if (!snapshot) throw new Error('nothing is drawn yet');
  download(`${event?.name}.png`, await snapshot(width, height));
}

export default function Exports(): ReactNode {
  const { notify } = useActions();
  // A result that was read may lack hits or fits, and its files are at hand.
  const outcome = useSagitta((state) => (state.outcome?.readFrom ? undefined : state.outcome));
  const [{ name: experiment }, values] = [useSagitta(experimentOf), useSagitta(valuesOf)];
  const workbench = useWorkbench();
  const [[width, height], setSize] = useState(['1920', '1080']);
  const tables = { tracks: tracksTable, vertices: verticesTable, assignment: assignmentTable };
  const savePreset = (): void =>
    download('sagitta-preset.json', writePreset({ experiment, values }), 'application/json');
  return (
    <>
      <h2>Tables, as the command writes them</h2>
      <div className="row">
        {Object.entries(tables).map(([name, write]) => (
          <Button
            key={name}
            disabled={!outcome}
            onClick={() =>
              outcome &&
              download(
                `${outcome.event.name}-${name}.csv`,
                write(outcome.result, outcome.event.measurements.hits),
                'text/csv',
              )
            }
          >
            {name}.csv
          </Button>
        ))}
      </div>
      <h2>The event</h2>
      <div className="row">
        <Button
          disabled={!outcome}
          onClick={() =>
            outcome &&
            download(`${outcome.event.name}-phoenix.json`, phoenixOf(outcome.event, outcome.result), 'application/json')
          }
        >
          Phoenix JSON
        </Button>
      </div>
      <h2>The view</h2>
      <div className="row">
        <NumberBox label="Picture width" value={width} onCommit={(text) => setSize([text, height])} />
        ×
        <NumberBox label="Picture height" value={height} onCommit={(text) => setSize([width, text])} />
        <Button
          onClick={() =>
            savePicture(workbench.getState(), [width, height]).catch((error) => notify('error', messageOf(error)))
          }
        >
          Save PNG
        </Button>
      </div>
      <h2>For your own page</h2>
      <div className="row">
        <Button onClick={() => copyEmbedding(workbench)}>Copy embed code</Button>
        <span className="muted">With the sliders chosen in Present.</span>
      </div>
      <h2>The cuts</h2>
      <div className="row">
        <Button onClick={savePreset}>Save preset</Button>
        <span className="muted">Open or drop it to load it.</span>
      </div>
    </>
  );
}
