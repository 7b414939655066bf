// Readies a folder for simulated events. It may hold others, which share its detector.json.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Detector } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import { readDetector, writeDetector } from '../formats/detector-file.ts';
import { readHead, type Source, sourceOfBytes } from '../formats/source.ts';
import { note } from './adapter.ts';
import type { OutputFolder } from './folder.ts';
import { fileSource, UNFINISHED_SIMULATION } from './inputs.ts';
import { someOf, writeFiles } from './output.ts';

const DETECTOR = 'detector.json';
/** Whatever a reader would take for a part of a numbered event. */
const EVENT_FILE = /^event(\d{9,10})-(hits|truth|labels|pixel-labels|particles|cells|samples|detector)\.\w+(\.gz)?$/;
const HITS_FILE = /-hits\.\w+(\.gz)?$/;
/** TrackML's own events have the same names as ours, and modules other than 0. */
const SIMULATED_HITS = /^hit_id,x,y,z,volume_id,layer_id,module_id.*\n($|([^,]*,){6}0[,\n])/;

interface Simulation {
  /** The first and the last. */
  seeds: [number, number];
  detector: Detector;
  /** If so, its events need no detector file. */
  isBuiltIn: boolean;
}

/** Whether a file has the detector that a text has, however each is laid out. */
async function describes(file: Source, text: string): Promise<boolean> {
  const both = Promise.all([file, sourceOfBytes(DETECTOR, Buffer.from(text))].map((own) => readDetector(own)));
  return both.then(([a, b]) => isDeepStrictEqual(a, b)).catch(() => false);
}

/** Gives the function to call once the last event is written. */
export async function beginSimulation(
  folder: OutputFolder,
  { seeds: [low, high], detector, isBuiltIn }: Simulation,
): Promise<() => Promise<void>> {
  const names = await folder.list();
  const sourceOf = (name: string): Source => fileSource(join(folder.path, name));
  const seedOf = (name: string): number => Number(name.match(EVENT_FILE)?.[1]);
  const isOwn = (name: string): boolean => seedOf(name) >= low && seedOf(name) <= high;
  const others = names.filter((name) => HITS_FILE.test(name) && !isOwn(name));

  const wanted = writeDetector(detector);
  const isDetectorRight = names.includes(DETECTOR) ? await describes(sourceOf(DETECTOR), wanted) : isBuiltIn;
  if (!isDetectorRight && others.length)
    throw new InputError(
      `${folder.path} holds events of another detector (${someOf(others)}), and a folder has one ${DETECTOR}: give another --out`,
    );
  if (!isDetectorRight && folder.inputs.has(DETECTOR))
    throw new InputError(
      `${join(folder.path, DETECTOR)} is an input, and the changed detector would replace it: give another --out`,
    );

  const hits = names.filter((name) => isOwn(name) && HITS_FILE.test(name));
  const simulated = new Set<number>();
  for (const name of hits)
    if (SIMULATED_HITS.test(await readHead(sourceOf(name)).catch(() => ''))) simulated.add(seedOf(name));
  // Hits go first, so that none are ever left without their truth or their detector.
  await folder.setAside([...hits, ...names.filter(isOwn), ...(isDetectorRight ? [] : [DETECTOR])], (name) =>
    simulated.has(seedOf(name)),
  );
  await writeFiles(folder.path, {
    [UNFINISHED_SIMULATION]: `The simulation of seeds ${low} to ${high} is still going, or it was stopped.\n`,
  });
  if (!isDetectorRight && !isBuiltIn) await folder.write({ [DETECTOR]: wanted });
  return async () => {
    await rm(join(folder.path, UNFINISHED_SIMULATION), { force: true });
    await folder.close();
    if (others.length) note(`Warning: ${folder.path} also holds events that are not from this run: ${someOf(others)}`);
  };
}
