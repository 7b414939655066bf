// The track tables of ACTS: that of its vertexing tests, in MeV and with a beam spot, and that of its CSV writer, in GeV.
import type { BeamSpot } from '../../event/detector.ts';
import { InputError } from '../../event/errors.ts';
import { hasErrors, type MeasuredPerigee, PERIGEE_NAMES, type Perigee, sigmaOf } from '../../event/event.ts';
import type { Field } from '../../event/field.ts';
import { perigeeOf, plus, stateFromPerigee } from '../../event/helix.ts';
import { MILLIMETRES_PER, type Vector, wrapAngle } from '../../event/units.ts';
import type { Format } from '../format.ts';
import { ACTS_FIELD } from '../hits/points.ts';
import type { Source } from '../source.ts';
import { filledColumns } from '../table/blanks.ts';
import { Table } from '../table/table.ts';
import { eventOfTracks, settingOfTracks } from '../track-events.ts';

const TRIANGLE = PERIGEE_NAMES.flatMap((_, row) =>
  PERIGEE_NAMES.slice(0, row + 1).map((_, column) => ({ row, column })),
);
/** Of each parameter: a kilometre, a turn, and a momentum of 1 MeV. */
const LARGEST = [1e6, 1e6, 7, 7, 1000];
const ROUNDING = 1.01;
const STEMS = ['d0', 'z0', 'phi', 'theta', 'qovp'];

/** The columns of the parameters and of `TRIANGLE`. */
const DIALECTS = {
  tests: {
    parameters: ['d0', 'z0', 'phi', 'theta', 'q/p'],
    covariance: TRIANGLE.map(({ row, column }) => `cov${STEMS[column]}${STEMS[row]}`),
    unitsPerGev: 1000,
  },
  writer: {
    parameters: [...PERIGEE_NAMES],
    covariance: TRIANGLE.map(({ row, column }) =>
      row === column ? `var_${PERIGEE_NAMES[row]}` : `cov_${PERIGEE_NAMES[column]}${PERIGEE_NAMES[row]}`,
    ),
    unitsPerGev: 1,
  },
};

/** A table with no covariance at all gives tracks without errors. */
async function readActsTracks(
  source: Source,
  millimetresPerUnit: number,
): Promise<{ given: MeasuredPerigee[]; warnings: string[] }> {
  const table = await Table.open(source, PERIGEE_NAMES.slice(0, 4));
  const { parameters, covariance: names, unitsPerGev } = table.has('q/p') ? DIALECTS.tests : DIALECTS.writer;
  const hasCovariance = filledColumns(table, names).size > 0;
  const missing = [...parameters, ...(hasCovariance ? names : [])].filter((name) => !table.has(name));
  if (missing.length) table.fail(`the header has no column ${missing.join(', ')}`);
  const scales = [millimetresPerUnit, millimetresPerUnit, 1, 1, unitsPerGev];
  const tracks: MeasuredPerigee[] = [];
  table.item = 'track';
  table.forEachRow(() => {
    const [d0, z0, phi, theta, qop] = parameters.map((column, i) => table.number(column) * scales[i]);
    for (const [i, value] of [d0, z0, phi, theta, qop].entries())
      if (Math.abs(value) > LARGEST[i])
        table.fail(`${parameters[i]} is ${table.number(parameters[i])}, which is too large for a track`);
    if (theta <= 0 || theta >= Math.PI) table.fail(`theta is ${theta}, which is not between 0 and π`);
    const covariance = TRIANGLE.map(({ row, column }, place) => {
      if (!hasCovariance) return 0;
      const name = names[place];
      const value = table.number(name);
      if (Math.abs(value * scales[row] * scales[column]) > 1e12)
        table.fail(`${name} is ${value}, which is too large for a track`);
      if (row === column && value <= 0) table.fail(`${name} is ${value}, and a variance must be positive`);
      return value * scales[row] * scales[column];
    });
    const variance = (index: number): number => covariance[(index * (index + 3)) / 2];
    for (const [place, { row, column }] of TRIANGLE.entries()) {
      // Vertexing inverts the block of d0 and z0. Elsewhere a full correlation may have been rounded up.
      const most = (place === 1 ? 1 : ROUNDING) * variance(row) * variance(column);
      if (hasCovariance && row !== column && covariance[place] ** 2 >= most)
        table.fail(`${names[place]} is larger than the errors of ${parameters[column]} and ${parameters[row]} allow`);
    }
    tracks.push({ d0, z0, phi, theta, qop, covariance });
  });
  return { given: tracks, warnings: table.warnings };
}

/** ACTS gives these tracks about the beam spot. This moves one, with its covariance, to the z axis. */
function aboutOrigin(field: Field, track: MeasuredPerigee, beam: Vector): MeasuredPerigee {
  const move = (given: Perigee): Perigee => {
    const state = stateFromPerigee(given);
    return perigeeOf(field, { ...state, position: plus(state.position, beam) });
  };
  const moved = move(track);
  if (!hasErrors(track)) return { ...track, ...moved };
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
  table.item = undefined;
  table.forEachRow(() => {
    if (spot) table.fail('a beam-spot table has only one row');
    const far = [...centre, ...variances].find((column) => Math.abs(table.number(column)) > 1e6);
    if (far) table.fail(`${far} is ${table.number(far)}, which is too large for a beam spot`);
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

export const format: Format = {
  title: "ACTS's tracks",
  recognise: (file) => file.hasColumns('d0', 'z0', 'phi', 'theta'),
  async read({ name, main, companions }, options) {
    const scale = MILLIMETRES_PER[options.lengthUnit ?? 'mm'];
    const beamSpot = companions.beamSpot && (await readBeamSpot(companions.beamSpot, scale));
    const { field } = settingOfTracks(options, ACTS_FIELD).detector;
    const { given, warnings } = await readActsTracks(main, scale);
    const tracks = beamSpot ? given.map((track) => aboutOrigin(field, track, beamSpot.position)) : given;
    const event = eventOfTracks(name, tracks, options, ACTS_FIELD);
    return { ...event, warnings, measurements: { ...event.measurements, beamSpot } };
  },
};
