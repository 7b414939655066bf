// Parsing and simulation, away from the page's thread.
import { expose } from 'comlink';
import { messageOf } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { detectorsOf, findExperiment } from '../experiments/index.ts';
import { groupFiles, noEventError, readEvent } from '../formats/events.ts';
import { type Recipe, simulateEvent } from '../simulation/simulate.ts';
import { sourceOf } from './file-source.ts';

type Report = (label: string, fraction: number) => void;

export interface Opened {
  /** Each with the names of the files that it was read from. */
  events: { event: CollisionEvent; names: string[] }[];
  errors: string[];
  notes: string[];
}

/** @param companionsOf the files of the open event, which truth that comes alone is taken to belong to. */
async function open(files: File[], companionsOf: File[], report: Report): Promise<Opened> {
  let { events, skipped } = await groupFiles(files.map(sourceOf), { adopt: true });
  if (!events.length && skipped.some(({ isCompanion }) => isCompanion) && companionsOf.length) {
    const kept = companionsOf.filter(({ name }) => !files.some((file) => file.name === name));
    ({ events, skipped } = await groupFiles([...files, ...kept].map(sourceOf), { adopt: true }));
  }
  const opened: Opened = { events: [], errors: [], notes: [] };
  for (const entry of skipped) {
    if (events.length && !entry.isCompanion) opened.notes.push(`Skipped ${entry.source.name}: ${entry.reason}.`);
    else opened.errors.push(noEventError(entry).message);
  }
  for (const group of events) {
    try {
      const onProgress = (file: string, fraction: number): void => report(`Reading ${file}`, fraction);
      onProgress(group.main.name, 0);
      const event = await readEvent(group, { detectors: detectorsOf(), millimetresPerUnit: 1, onProgress });
      opened.events.push({
        event,
        names: [group.main, group.labels, group.particles, group.beamSpot].flatMap((source) => source?.name ?? []),
      });
    } catch (error) {
      opened.errors.push(messageOf(error));
    }
  }
  return opened;
}

function simulate(experiment: string, recipe: Recipe, report: Report): CollisionEvent {
  return simulateEvent(findExperiment(experiment), recipe, (fraction) => report('Simulating', fraction));
}

const loader = { open, simulate };
export type Loader = typeof loader;
expose(loader);
