// The tables of tracks and vertices that `sagitta reco` writes, read back.
import type { Vertex } from '../../engine/product.ts';
import { quote } from '../../event/errors.ts';
import { type GivenTrack, NO_ERRORS, PERIGEE_NAMES, VERTEX_KINDS } from '../../event/event.ts';
import type { Vector } from '../../event/units.ts';
import { NONE } from '../../gpu/layout.ts';
import type { Rows } from '../table/rows.ts';

export const TRACK_COLUMNS = ['track_id', ...PERIGEE_NAMES];
export const VERTEX_COLUMNS = ['vertex_id', 'kind', 'x', 'y', 'z'];

/** A kilometre in mm, which is also far beyond any angle, curvature or error. */
const LARGEST = 1e6;

export interface Fit {
  perigee: GivenTrack;
  vertexId: number;
}

function optional(rows: Rows, column: string, usual = 0): number {
  return rows.has(column) && rows.text(column) ? rows.number(column) : usual;
}

function bounded(rows: Rows, column: string): number {
  const value = rows.number(column);
  return Math.abs(value) > LARGEST ? rows.fail(`${column} is ${value}, which is too large`) : value;
}

/** By `track_id`. The table has no correlations, so each covariance is diagonal. */
export function readFits(rows: Rows): Map<string, Fit> {
  const fits = new Map<string, Fit>();
  rows.forEachRow(() => {
    const id = rows.identifier('track_id');
    if (fits.has(id)) rows.fail(`track_id ${id} is on an earlier row too`);
    const [d0, z0, phi, theta, qop] = PERIGEE_NAMES.map((name) =>
      name === 'qop' && !rows.text(name) ? 0 : bounded(rows, name),
    );
    if (theta < 0 || theta > Math.fround(Math.PI)) rows.fail(`theta is ${theta}, which is not between 0 and π`);
    const covariance = [...NO_ERRORS];
    for (const [i, name] of PERIGEE_NAMES.entries())
      covariance[(i * (i + 3)) / 2] = optional(rows, `sigma_${name}`) ** 2;
    const [chi2, ndf] = [optional(rows, 'chi2'), optional(rows, 'ndf')];
    fits.set(id, {
      perigee: { d0, z0, phi, theta, qop, covariance, chi2, ndf },
      vertexId: optional(rows, 'vertex_id', -1),
    });
  });
  return fits;
}

/** By `vertex_id`. */
export function readVertices(rows: Rows): Map<number, Vertex> {
  const vertices = new Map<number, Vertex>();
  rows.forEachRow(() => {
    const kind = (VERTEX_KINDS as readonly string[]).indexOf(rows.text('kind').toLowerCase());
    if (kind < 0) rows.fail(`kind is ${quote(rows.text('kind'))}, which is neither primary nor secondary`);
    const [xx, yy, zz] = ['x', 'y', 'z'].map((axis) => optional(rows, `sigma_${axis}`) ** 2);
    vertices.set(rows.integer('vertex_id'), {
      position: ['x', 'y', 'z'].map((axis) => bounded(rows, axis)) as Vector,
      kind,
      covariance: [
        [xx, 0, 0],
        [0, yy, 0],
        [0, 0, zz],
      ],
      momentum: [0, 0, 0],
      charge: 0,
      chi2: optional(rows, 'chi2'),
      ndf: optional(rows, 'ndf'),
      trackCount: optional(rows, 'ntracks'),
      sumPt2: optional(rows, 'sum_pt2'),
      massK0S: optional(rows, 'mass_k0s'),
      massLambda: optional(rows, 'mass_lambda'),
      origin: NONE,
      isHardest: optional(rows, 'hardest'),
      event: 0,
      time: optional(rows, 'time'),
    });
  });
  return vertices;
}
