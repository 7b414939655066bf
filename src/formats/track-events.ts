import { type BeamSpot, type Detector, withField } from '../event/detector.ts';
import { type CollisionEvent, emptyHits, type GivenTrack, hasErrors } from '../event/event.ts';
import { uniformField } from '../event/field.ts';
import { CUSTOM, type ReadOptions } from './options.ts';

/** Where nothing is known of the beam, this leaves the vertices to their tracks. */
const ANY_BEAM: BeamSpot = { position: [0, 0, 0], size: [1, 1, 100] };

/** The detector that tracks fitted elsewhere are shown in: the one that the user names, or only a field. */
export function settingOfTracks(
  { detectors, detector, experiment = CUSTOM, field }: ReadOptions,
  usualField: number,
): { experiment: string; detector: Detector } {
  const bare = { layers: [], field: uniformField(usualField), beamSpot: ANY_BEAM };
  const own = detector ?? detectors[experiment] ?? bare;
  return { experiment: detector ? CUSTOM : experiment, detector: withField(own, field ?? own.field.strength) };
}

export function eventOfTracks(
  name: string,
  tracks: GivenTrack[],
  options: ReadOptions,
  usualField: number,
): CollisionEvent {
  const setting = settingOfTracks(options, usualField);
  const notes: string[] = [];
  if (options.field === undefined && !setting.detector.layers.length)
    notes.push(`The file gives no field, and a uniform ${usualField} T is assumed`);
  if (tracks.length && !tracks.some(hasErrors))
    notes.push('The tracks have no errors, so they are drawn and not vertexed');
  return { name, ...setting, measurements: { hits: emptyHits(), tracks }, warnings: [], notes };
}
