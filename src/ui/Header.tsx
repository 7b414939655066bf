import { Cylinder, Download, FolderOpen, Link, Moon, Sun } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { assignmentTable, tracksTable, verticesTable } from '../analysis/tables.ts';
import { phoenixOf } from '../display/export.ts';
import { messageOf } from '../event/errors.ts';
import { EXPERIMENTS } from '../experiments/index.ts';
import { writePreset } from '../formats/preset.ts';
import { useSagitta } from '../scene/use-store.ts';
import { openSample } from '../store/events.ts';
import { openFiles } from '../store/files.ts';
import { currentLink } from '../store/persistence.ts';
import { entryOf, experimentOf, get, notify, set, valuesOf } from '../store/state.ts';
import { NumberBox } from './common/Control.tsx';
import { download } from './common/download.ts';
import { Button, IconButton, Popup } from './common/widgets.tsx';
import { DetectorEditor } from './files/DetectorEditor.tsx';
import { inOrder } from './files/dropped.ts';

const SAMPLES = EXPERIMENTS.flatMap((experiment) => experiment.samples.map((sample) => ({ experiment, sample })));

function Samples(): ReactNode {
  const event = useSagitta((state) => state.event);
  const current = SAMPLES.findIndex(
    ({ experiment, sample }) => experiment.name === event?.experiment && sample.pileup === event.recipe?.pileup,
  );
  const open = (index: number): Promise<void> => openSample(SAMPLES[index].experiment.name, SAMPLES[index].sample);
  return (
    <select aria-label="Simulated sample" value={current} onChange={({ target }) => open(Number(target.value))}>
      <option value={-1} disabled>
        Simulated samples
      </option>
      {SAMPLES.map(({ experiment, sample }, index) => (
        <option key={experiment.name + sample.name} value={index}>
          {experiment.title}: {sample.title}
        </option>
      ))}
    </select>
  );
}

async function savePicture(size: string[]): Promise<void> {
  const { MAX_SIDE, snapshot } = await import('../scene/snapshot.ts');
  const [width, height] = size.map(Number);
  if (![width, height].every((side) => Number.isInteger(side) && side >= 16 && side <= MAX_SIDE)) {
    throw new Error(`A picture's width and height must be whole numbers from 16 to ${MAX_SIDE}.`);
  }
  download(`${get().event?.name}.png`, await snapshot(width, height));
}

function Exports(): ReactNode {
  const outcome = useSagitta((state) => state.outcome);
  const [[width, height], setSize] = useState(['1920', '1080']);
  const tables = { tracks: tracksTable, vertices: verticesTable, assignment: assignmentTable };
  const savePreset = (): void =>
    download(
      'sagitta-preset.json',
      writePreset({ experiment: experimentOf(get()).name, values: valuesOf(get()) }),
      'application/json',
    );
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
        <Button onClick={() => savePicture([width, height]).catch((error) => notify('error', messageOf(error)))}>
          Save PNG
        </Button>
      </div>
      <h2>The cuts</h2>
      <div className="row">
        <Button onClick={savePreset}>Save preset</Button>
        <span className="muted">Open or drop it to load it.</span>
      </div>
    </>
  );
}

async function copyLink(): Promise<void> {
  const { sample, urls } = entryOf(get()) ?? {};
  const holds =
    sample && !sample.detector
      ? 'this sample, the cuts, the view and the selection'
      : urls
        ? "the event's address, the cuts and the view"
        : `the cuts and the view, but not your ${sample ? 'detector' : 'files'}`;
  try {
    await navigator.clipboard.writeText(currentLink());
    notify('note', `Link copied. It holds ${holds}.`);
  } catch {
    notify('note', `Copy the link from the address bar. It holds ${holds}.`);
  }
}

export function Header(): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const isDark = useSagitta((state) => state.theme === 'dark');
  return (
    <header className="header">
      <img src="./icon.svg" alt="" width={24} height={24} />
      <h1>Sagitta</h1>
      <Button
        icon={FolderOpen}
        onClick={() => picker.current?.click()}
        title="Any table of hits, TrackML, ACTS, CMS .ig or Phoenix files, a detector or a preset: plain, gzipped or zipped. You can also drop files and folders on the page."
      >
        Open files
      </Button>
      <input
        ref={picker}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          void openFiles(inOrder([...(target.files ?? [])]));
          target.value = '';
        }}
      />
      <Samples />
      <Popup label="Detector" icon={Cylinder} isWide>
        <DetectorEditor />
      </Popup>
      <span className="spacer" />
      <Button icon={Link} onClick={copyLink}>
        Copy link
      </Button>
      <Popup label="Export" icon={Download}>
        <Exports />
      </Popup>
      <IconButton
        icon={isDark ? Sun : Moon}
        label={isDark ? 'Light theme' : 'Dark theme'}
        onClick={() => set({ theme: isDark ? 'light' : 'dark' })}
      />
    </header>
  );
}
