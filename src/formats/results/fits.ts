// The tables of tracks and vertices that `sagitta reco` writes, read back.
import type { Vertex } from '../../engine/product.ts';
import { quote } from '../../event/errors.ts';
import { type GivenTrack, NO_ERRORS, PERIGEE_NAMES, VERTEX_KINDS } from '../../event/event.ts';
import type { Vector } from '../../event/units.ts';
import { NONE } from '../../gpu/layout.ts';
import type { Rows } from '../table/rows.ts';
import type { TableKind } from './tables.ts';

/** A kilometre in mm, which is also far beyond any angle, curvature or error. */
const LARGEST = 1e6;

export interface Fit {
  perigee: GivenTrack;
  vertexId: number;
}

function optional(rows: Rows, column: string, usual = 0): number {
  return rows.has(column) && rows.text(column) ? rows.number(column) : usual;
}

function varianceOf(rows: Rows, name: string): number {
  return optional(rows, `sigma_${name}`) && bounded(rows, `sigma_${name}`) ** 2;
}

function bounded(rows: Rows, column: string): number {
  const value = rows.number(column);
  return Math.abs(value) > LARGEST ? rows.fail(`${column} is ${value}, which is too large`) : value;
}

/** By `track_id`. The table has no correlations, so each covariance is diagonal. */
export const FITS: TableKind<Map<string, Fit>> = {
  columns: ['track_id', ...PERIGEE_NAMES],
  optional: [...PERIGEE_NAMES.map((name) => `sigma_${name}`), 'chi2', 'ndf', 'vertex_id'],
  create: () => new Map(),
  add(rows, fits) {
    const id = rows.identifier('track_id');
    if (fits.has(id)) rows.fail(`track_id ${id} is on an earlier row too`);
    const [d0, z0, phi, theta, qop] = PERIGEE_NAMES.map((name) =>
      name === 'qop' && !rows.text(name) ? 0 : bounded(rows, name),
    );
    if (theta < 0 || theta > Math.fround(Math.PI)) rows.fail(`theta is ${theta}, which is not between 0 and π`);
    const covariance = [...NO_ERRORS];
    for (const [i, name] of PERIGEE_NAMES.entries()) covariance[(i * (i + 3)) / 2] = varianceOf(rows, name);
    const [chi2, ndf] = [optional(rows, 'chi2'), optional(rows, 'ndf')];
    fits.set(id, {
      perigee: { d0, z0, phi, theta, qop, covariance, chi2, ndf },
      vertexId: optional(rows, 'vertex_id', -1),
    });
  },
};

/** By `vertex_id`. */
export const VERTICES: TableKind<Map<number, Vertex>> = {
  columns: ['vertex_id', 'kind', 'x', 'y', 'z'],
  optional: 'sigma_x,sigma_y,sigma_z,chi2,ndf,ntracks,sum_pt2,mass_k0s,mass_lambda,hardest,time'.split(','),
  create: () => new Map(),
  add(rows, vertices) {
    const kind = (VERTEX_KINDS as readonly string[]).indexOf(rows.text('kind').toLowerCase());
    if (kind < 0) rows.fail(`kind is ${quote(rows.text('kind'))}, which is neither primary nor secondary`);
    const [xx, yy, zz] = ['x', 'y', 'z'].map((axis) => varianceOf(rows, axis));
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
  },
};
