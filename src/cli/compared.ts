// One event's comparison with another tracker, as the command and the library give it.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Comparison, compareTracks } from '../analysis/comparison/index.ts';
import { placeTracker } from '../analysis/comparison/other.ts';
import { type Figures, figuresOf, tallyOf } from '../analysis/comparison/report.ts';
import { describeSelection } from '../analysis/quality.ts';
import type { Reconstructible } from '../analysis/reconstructible.ts';
import { USUAL_RULE } from '../analysis/rules.ts';
import type { Track } from '../engine/product.ts';
import { InputError } from '../event/errors.ts';
import type { CollisionEvent } from '../event/event.ts';
import { experimentFor } from '../experiments/index.ts';
import { isArchive, unpack } from '../formats/archive.ts';
import type { GivenResult } from '../formats/results/given.ts';
import { Results } from '../formats/results/index.ts';
import { faultAt, fileSource } from './inputs.ts';

export interface ComparedEvent extends Figures {
  name: string;
  /** The other tracker's table or collection. */
  with: string;
  matchedBy: 'hits' | 'parameters';
  /** With truth: when a track has found a particle, and which particles count. */
  rule?: string;
  reconstructible?: string;
  /** Whose tracks stand in for the truth. */
  reference?: string;
  warnings: string[];
  notes: string[];
}

/** The tables in a file, an archive or a folder. */
export async function openResults(path: string): Promise<Results> {
  const isFolder = (await stat(path).catch(faultAt(path))).isDirectory();
  const entries = isFolder ? await readdir(path, { withFileTypes: true }).catch(faultAt(path)) : undefined;
  const paths = entries?.flatMap((entry) => (entry.isDirectory() ? [] : join(path, entry.name))).sort() ?? [path];
  const sources = paths.map(fileSource);
  const results = await Results.among(!isFolder && (await isArchive(sources[0])) ? await unpack(sources[0]) : sources);
  if (!results) throw new InputError(`${path}: it holds no table with the columns hit_id and track_id`);
  return results;
}

/** @param event with the hits that `tracks` refer to. */
export function compareEvent(
  event: CollisionEvent,
  tracks: Track[],
  given: GivenResult,
  { reconstructible = {}, isOwn }: { reconstructible?: Reconstructible; isOwn: boolean },
): { comparison: Comparison; summary: ComparedEvent } {
  const experiment = experimentFor(event);
  const { rule = USUAL_RULE } = experiment;
  const comparison = compareTracks(tracks, placeTracker(given, event), event, { rule, reconstructible, isOwn });
  const { other, ours, finding, warnings, notes } = comparison;
  const summary: ComparedEvent = {
    name: event.name,
    with: other.file,
    matchedBy: other.hasHits ? 'hits' : 'parameters',
    rule: finding,
    reconstructible: ours.matching && event.truth && describeSelection(ours.matching, event.truth, experiment),
    reference: ours.matching && event.truth?.reference?.name,
    ...figuresOf([tallyOf(comparison)]),
    warnings,
    notes,
  };
  return { comparison, summary };
}
