// Any table of hits, with the files beside it.
import type { CollisionEvent } from '../../event/event.ts';
import { MILLIMETRES_PER } from '../../event/units.ts';
import { familyOf } from '../../families/family.ts';
import { readBeamSpot } from '../acts/tracks.ts';
import { inSetting } from '../assumptions.ts';
import type { EventFiles, Format } from '../format.ts';
import type { ReadOptions } from '../options.ts';
import { readHead } from '../source.ts';
import { findHitHeader, hasPositions, optionsFor, placesOf } from './columns.ts';
import { eventOfPoints, listTableEvents, type PlacedPoints, readPlacedPoints } from './events.ts';
import { hasSamples, readSamples } from './samples.ts';

export async function eventOfFiles(
  { name, part, companions }: EventFiles,
  placed: PlacedPoints,
  options: ReadOptions,
): Promise<CollisionEvent> {
  const event = await eventOfPoints(
    name,
    placed,
    placed.points.isActs ? { ...companions, cells: undefined } : companions,
    part,
  );
  if (companions.cells && placed.points.isActs) event.notes?.push("ACTS's cells are not used");
  else if (companions.cells && !companions.modules)
    event.notes?.push('Its cells are not used without the detectors.csv that places them');
  const detector = event.detector ?? options.detectors[event.experiment];
  if (companions.samples && hasSamples(detector) && options.cells !== false) {
    event.origins = {
      hits: event.measurements.hits,
      truth: event.truth,
      near: familyOf(detector).samples?.near?.(detector),
    };
    event.measurements.readout = await readSamples(companions.samples, detector);
    event.notes?.push(`The chain starts from the samples of ${companions.samples.name}`);
  }
  if (companions.beamSpot)
    event.measurements.beamSpot = await readBeamSpot(companions.beamSpot, MILLIMETRES_PER[options.lengthUnit ?? 'mm']);
  return inSetting(event, placed.options, placed.points.hasUnit);
}

export const hitsFormat: Format = {
  title: 'a table of hits',
  recognise({ source, head, isJson, role }, options) {
    if (role || isJson) return role === 'hits';
    const header = findHitHeader(head);
    return (
      !!header &&
      header.columns.length >= 3 &&
      hasPositions(placesOf(source.name, header, optionsFor(header, options).columns))
    );
  },
  async list(source, options) {
    const header = findHitHeader(await readHead(source));
    const places = header ? placesOf(source.name, header, optionsFor(header, options).columns) : {};
    const parts =
      places.event === undefined && !header?.lists ? [] : await listTableEvents(source, options).catch(() => []);
    // Each of Geant4's threads writes a file of its own, with whichever events fell to it.
    return { parts, isNumbered: header?.isNtuple, hasTruth: places.particle !== undefined };
  },
  read: async (files, options) => eventOfFiles(files, await readPlacedPoints(files.main, options, files.pool), options),
};
