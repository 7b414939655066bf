// One JiveXML file as an event: its space points as hits, and ATLAS's own tracks and vertices as the reference.
import { counted } from '../../../event/counts.ts';
import { type Detector, distanceFromLayer, nearestLayer, TOLERANCE } from '../../../event/detector.ts';
import { InputError, quote } from '../../../event/errors.ts';
import { type CollisionEvent, type Hits, NOISE, type Truth, UNLABELLED } from '../../../event/event.ts';
import { stateFromPerigee } from '../../../event/helix.ts';
import { referenceParticles } from '../../../event/reference.ts';
import type { Vector } from '../../../event/units.ts';
import { inSetting } from '../../../formats/assumptions.ts';
import { eventOfPoints } from '../../../formats/hits/events.ts';
import { placePoints } from '../../../formats/hits/placing.ts';
import type { ReadOptions } from '../../../formats/options.ts';
import { readText, type Source } from '../../../formats/source.ts';
import { eventOfTracks } from '../../../formats/track-events.ts';
import { about } from '../about.ts';
import { atlasDetector, firstDetector, IBL } from '../detector.ts';
import { parseBlocks } from './blocks.ts';
import { readSpacePoints, type SpacePoint } from './space-points.ts';
import { crossStrips } from './strips.ts';
import { type AtlasTrack, trackCollections, vertexCollections } from './tracks.ts';

/** With the straws, as far as ATLAS's tracks go. */
const TRACKER = { radius: 1080, halfLength: 2750 };
/** In mm: between the pixels and the strips. */
const PIXEL_RADIUS = 200;
/** No run before this one had the insertable B-layer. */
const FIRST_WITH_IBL = 222_222;

function faultOf(position: Vector): string | undefined {
  const { layers } = atlasDetector;
  const distance = distanceFromLayer(layers[nearestLayer(layers, position)], position);
  if (distance <= TOLERANCE.far) return undefined;
  return `the point lies ${distance.toPrecision(4)} mm from ATLAS's pixels and strips (for other layers, choose the experiment custom)`;
}

/** The pixels show it, if there are any. A simulation's run number may be anything. */
function hasIbl(pixels: SpacePoint[], run: number): boolean {
  if (!pixels.length) return !(run < FIRST_WITH_IBL);
  return pixels.some(({ position }) => distanceFromLayer(IBL, position) <= TOLERANCE.usual);
}

/** A hit that two tracks share is the first one's, and the second is its other label. */
function labelsOf({ count, ids }: Hits, tracks: AtlasTrack[]): Pick<Truth, 'labels' | 'otherLabels'> {
  const hitOf = new Map(Array.from(ids, (id, hit) => [id, hit]));
  const [labels, otherLabels] = [UNLABELLED, NOISE].map((none) => new Int32Array(count).fill(none));
  for (const [track, { hitIds = [] }] of tracks.entries())
    for (const hit of hitIds.flatMap((id) => hitOf.get(id) ?? []))
      (labels[hit] === UNLABELLED ? labels : otherLabels)[hit] = track;
  return { labels, otherLabels };
}

async function eventOfSpacePoints(
  file: string,
  name: string,
  given: SpacePoint[],
  options: ReadOptions,
): Promise<CollisionEvent> {
  const points = {
    file,
    placeOf: (hit: number) => given[hit].place,
    positions: given.flatMap(({ position }) => position),
    hasUnit: true,
    ids: given.map(({ id }) => id),
  };
  const field = options.field ?? atlasDetector.field.strength;
  return eventOfPoints(name, { points, placement: placePoints(points, { ...options, field }), options });
}

export async function readJiveEvent(source: Source, name: string, given: ReadOptions): Promise<CollisionEvent> {
  const file = source.name;
  const blocks = parseBlocks(file, await readText(source), ['S3D', 'PixCluster', 'STC', 'Track', 'RVx']);
  const tagged = (tag: string) => blocks.filter((block) => block.tag === tag && block.count !== 0);
  const experiment = given.experiment ?? about.name;
  const isOwn = experiment === about.name && !given.detector;
  const [warnings, notes]: string[][] = [[], []];

  const hasSpacePoints = tagged('S3D').length > 0;
  const check = isOwn ? faultOf : () => undefined;
  const listed = readSpacePoints(tagged(hasSpacePoints ? 'S3D' : 'PixCluster'), check, warnings);
  const [strips] = hasSpacePoints ? [] : tagged('STC');
  const points = listed.concat(strips ? crossStrips(strips, (listed.at(-1)?.id ?? -1) + 1, check, warnings) : []);
  const tracks = trackCollections(tagged('Track'), points, warnings);
  const foreign = { tracks, vertices: vertexCollections(tagged('RVx'), warnings) };
  const main = tracks[0]?.items ?? [];
  if (!points.length && !main.length)
    throw new InputError(
      warnings[0] ?? `${file}: the event has no space points (S3D), clusters (PixCluster, STC) or tracks`,
    );

  const pixels = points.filter(({ position: [x, y] }) => Math.hypot(x, y) < PIXEL_RADIUS);
  const isEarly = isOwn && !hasIbl(pixels, Number(name.match(/^run(\d+)/)?.[1]));
  const own: Detector = isEarly ? firstDetector : given.detectors[about.name];
  const options = { ...given, experiment, detectors: { ...given.detectors, [about.name]: own } };
  if (isEarly) notes.push('The event has no insertable B-layer, so the detector is that of 2009 to 2013');
  if (!points.length) notes.push(`The event has no space points, and the tracks are ATLAS's ${quote(tracks[0].name)}`);
  else if (!hasSpacePoints) notes.push('The event has no space points, so they are made from its clusters');
  if (points.length && !pixels.length)
    notes.push(
      'No hit is in the pixels, which are off unless the beams are stable: the hits may be noise or cosmic rays',
    );

  const event = points.length
    ? await eventOfSpacePoints(file, name, points, options)
    : eventOfTracks(
        name,
        main.map(({ perigee }) => perigee),
        options,
        own.field.strength,
      );
  if (isEarly) event.detector ??= own;
  const { hits } = event.measurements;
  const vertices = (foreign.vertices[0]?.items ?? []).flatMap(({ position, isPrimary }) =>
    isPrimary ? [position] : [],
  );
  const reference = { name: 'ATLAS', vertices };
  if (!hits.count) event.truth = { particles: [], labels: new Int32Array(), reference };
  else if (main.some(({ hitIds }) => hitIds?.length)) {
    const states = main.map(({ perigee }) => stateFromPerigee(perigee));
    const particles = referenceParticles(states, vertices, own.field, TRACKER);
    event.truth = { particles, ...labelsOf(hits, main), reference };
    notes.push(`The reference is ATLAS's ${quote(tracks[0].name)}, of ${counted(main.length, 'tracks')}`);
  } else if (main.length) notes.push("ATLAS's tracks name none of the hits, so they are drawn and are no reference");
  return inSetting(
    {
      ...event,
      ...(tracks.length + foreign.vertices.length > 0 && { foreign }),
      warnings: [...warnings, ...event.warnings],
      notes: [...notes, ...(event.notes ?? [])],
    },
    options,
  );
}
