// The tables that `sagitta reco` writes and the app exports. Scripts depend on their columns.
import { VERTEX_KINDS } from '../engine/product.ts';
import { isFitted, type Reconstruction } from '../engine/result.ts';
import { type Hits, hasErrors, PERIGEE_NAMES, sigmaOf } from '../event/event.ts';
import { countTo } from '../event/lists.ts';
import { MASS } from '../event/units.ts';
import { float32, numberTable, writeTable } from '../formats/table/table.ts';
import { massAs } from './mass.ts';

/** An empty text stands for a value that is not known. */
export interface TableRows {
  columns: string[];
  count: number;
  rowAt(index: number): (string | number)[];
}

const AXES = ['x', 'y', 'z'];

function listed(columns: string[], rows: (string | number)[][]): TableRows {
  return { columns, count: rows.length, rowAt: (index) => rows[index] };
}

function textOf({ columns, count, rowAt }: TableRows): string {
  return writeTable(columns, countTo(count).map(rowAt));
}

/** The row and column of each element of a covariance's lower triangle, by rows. */
function triangleOf(size: number): [number, number][] {
  return countTo(size).flatMap((row) => countTo(row + 1).map((column): [number, number] => [row, column]));
}

function covarianceColumns(names: readonly string[]): string[] {
  return triangleOf(names.length).map(([row, column]) => `cov_${names[column]}_${names[row]}`);
}

export function assignmentRows({ tracks }: Reconstruction, hits: Hits): TableRows {
  const [hitOfRow, trackOfRow]: number[][] = [[], []];
  for (const [id, track] of tracks.entries()) {
    for (const hit of isFitted(track) ? track.hits : []) {
      for (const hitId of [hits.ids[hit], ...(hits.repeats?.get(hit) ?? [])]) {
        hitOfRow.push(hitId);
        trackOfRow.push(id);
      }
    }
  }
  return { columns: ['hit_id', 'track_id'], count: hitOfRow.length, rowAt: (row) => [hitOfRow[row], trackOfRow[row]] };
}

export function seedsTable({ seeds = [] }: Reconstruction, { ids }: Hits): string {
  return numberTable(['bottom', 'middle', 'top', 'quality', 'zVertex'], seeds.length, (row) => {
    const { hits, quality, zVertex } = seeds[row];
    return [...hits.map((hit) => ids[hit]), float32(quality), float32(zVertex)];
  });
}

/** @param isFull adds the covariance. */
export function trackRows({ tracks, vertexOfTrack }: Reconstruction, isFull = false): TableRows {
  const elements = isFull ? triangleOf(PERIGEE_NAMES.length) : [];
  const sigmas = PERIGEE_NAMES.map((name) => `sigma_${name}`);
  const rows = tracks.flatMap((track, id) => {
    if (!isFitted(track)) return [];
    const isKnown = (name: string): boolean => name !== 'qop' || track.qop !== 0;
    const fitted = [
      ...PERIGEE_NAMES.map((name) => (isKnown(name) ? float32(track[name]) : '')),
      ...PERIGEE_NAMES.map((name) => (isKnown(name) && hasErrors(track) ? float32(sigmaOf(track, name)) : '')),
      float32(track.chi2),
    ];
    const covariance = elements.map(([row], i) =>
      isKnown(PERIGEE_NAMES[row]) && hasErrors(track) ? track.covariance[i] : '',
    );
    return [[id, ...fitted, track.ndf, track.hits.length, vertexOfTrack[id], ...covariance]];
  });
  const more = isFull ? covarianceColumns(PERIGEE_NAMES) : [];
  return listed(['track_id', ...PERIGEE_NAMES, ...sigmas, 'chi2', 'ndf', 'nhits', 'vertex_id', ...more], rows);
}

/** @param isFull adds the covariance, and has the column `time` whether or not there are times. */
export function vertexRows({ vertices }: Reconstruction, isFull = false): TableRows {
  const columns = 'vertex_id,kind,x,y,z,sigma_x,sigma_y,sigma_z,chi2,ndf,ntracks,sum_pt2,hardest,mass_k0s,mass_lambda';
  const isTimed = vertices.some(({ time }) => time);
  const elements = isFull ? triangleOf(AXES.length) : [];
  const rows = vertices.map((vertex, id) => {
    const fitted = [
      ...vertex.position,
      ...vertex.covariance.map((row, i) => Math.sqrt(row[i])),
      vertex.chi2,
      vertex.ndf,
    ];
    const [k0s, lambda, b0] = [vertex.massK0S, vertex.massLambda, massAs({ mass: MASS.b0 }, vertex)].map((mass) =>
      mass ? float32(mass) : '',
    );
    return [
      id,
      VERTEX_KINDS[vertex.kind],
      ...fitted.map(float32),
      vertex.trackCount,
      vertex.sumPt2 ? float32(vertex.sumPt2) : '',
      vertex.isHardest,
      k0s,
      lambda,
      ...(isTimed ? [float32(vertex.time)] : isFull ? [''] : []),
      b0,
      ...elements.map(([row, column]) => vertex.covariance[row][column]),
    ];
  });
  const more = isFull ? covarianceColumns(AXES) : [];
  return listed([...columns.split(','), ...(isTimed || isFull ? ['time'] : []), 'mass_b0', ...more], rows);
}

export function assignmentTable(result: Reconstruction, hits: Hits): string {
  const { columns, count, rowAt } = assignmentRows(result, hits);
  return numberTable(columns, count, rowAt);
}

export function tracksTable(result: Reconstruction): string {
  return textOf(trackRows(result));
}

export function verticesTable(result: Reconstruction): string {
  return textOf(vertexRows(result));
}
