// The track and beam-spot tables of the ACTS vertexing tests, in mm and MeV.
import type { BeamSpot } from '../event/detector.ts';
import { InputError } from '../event/errors.ts';
import { type MeasuredPerigee, PERIGEE_NAMES, type Perigee, sigmaOf } from '../event/event.ts';
import type { Field } from '../event/field.ts';
import { flightFromPerigee, perigeeOf, plus } from '../event/helix.ts';
import { type Vector, wrapAngle } from '../event/units.ts';
import type { Source } from './source.ts';
import { Table } from './table.ts';

const PARAMETERS = ['d0', 'z0', 'phi', 'theta', 'q/p'];
const STEMS = ['d0', 'z0', 'phi', 'theta', 'qovp'];
const TRIANGLE = STEMS.flatMap((second, row) =>
  STEMS.slice(0, row + 1).map((first, column) => ({ name: `cov${first}${second}`, row, column })),
);
const MEV_PER_GEV = 1000;

export async function readActsTracks(source: Source, millimetresPerUnit: number): Promise<MeasuredPerigee[]> {
  const table = await Table.open(source, [...PARAMETERS, ...TRIANGLE.map(({ name }) => name)]);
  const scales = [millimetresPerUnit, millimetresPerUnit, 1, 1, MEV_PER_GEV];
  const tracks: MeasuredPerigee[] = [];
  table.forEachRow(() => {
    const [d0, z0, phi, theta, qop] = PARAMETERS.map((column, i) => table.number(column) * scales[i]);
    if (theta <= 0 || theta >= Math.PI) table.fail(`theta is ${theta}, which is not between 0 and π`);
    const covariance = TRIANGLE.map(({ name, row, column }) => {
      const value = table.number(name);
      if (row === column && value <= 0) table.fail(`${name} is ${value}, and a variance must be positive`);
      return value * scales[row] * scales[column];
    });
    if (covariance[1] ** 2 >= covariance[0] * covariance[2])
      table.fail('covd0z0 is larger than the errors of d0 and z0 allow');
    tracks.push({ d0, z0, phi, theta, qop, covariance });
  });
  return tracks;
}

/** ACTS gives these tracks about the beam spot. This moves one, with its covariance, to the z axis. */
export function aboutOrigin(field: Field, track: MeasuredPerigee, beam: Vector): MeasuredPerigee {
  const move = (given: Perigee): Perigee => {
    const flight = flightFromPerigee(given);
    return perigeeOf(field, { ...flight, position: plus(flight.position, beam) });
  };
  const moved = move(track);
  const derivatives = PERIGEE_NAMES.map((varied) => {
    const step = 0.01 * sigmaOf(track, varied);
    const nudged = move({ ...track, [varied]: track[varied] + step });
    return PERIGEE_NAMES.map(
      (name) => (name === 'phi' ? wrapAngle(nudged.phi - moved.phi) : nudged[name] - moved[name]) / step,
    );
  });
  const covariance = TRIANGLE.map(({ row: i, column: j }) =>
    TRIANGLE.reduce((sum, { row, column }, place) => {
      const mirrored = row === column ? 0 : derivatives[column][i] * derivatives[row][j];
      return sum + track.covariance[place] * (derivatives[row][i] * derivatives[column][j] + mirrored);
    }, 0),
  );
  return { ...moved, covariance };
}

export async function readBeamSpot(source: Source, millimetresPerUnit: number): Promise<BeamSpot> {
  const [centre, variances] = [
    ['posx', 'posy', 'posz'],
    ['covxx', 'covyy', 'covzz'],
  ];
  const table = await Table.open(source, [...centre, ...variances]);
  let spot: BeamSpot | undefined;
  table.forEachRow(() => {
    if (spot) table.fail('a beam-spot table has only one row');
    const faulty = variances.find((column) => table.number(column) <= 0);
    if (faulty) table.fail(`${faulty} is ${table.number(faulty)}, and a variance must be positive`);
    spot = {
      position: centre.map((column) => table.number(column) * millimetresPerUnit) as Vector,
      size: variances.map((column) => Math.sqrt(table.number(column)) * millimetresPerUnit) as Vector,
    };
  });
  if (!spot) throw new InputError(`${source.name}: the beam-spot table has no row`);
  return spot;
}
