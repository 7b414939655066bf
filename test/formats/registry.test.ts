import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/event/errors.ts';
import { NO_ERRORS } from '../../src/event/event.ts';
import { experiment as custom } from '../../src/experiments/custom/experiment.ts';
import { BARCODE_COLUMNS } from '../../src/formats/acts/barcode.ts';
import { writeDetector } from '../../src/formats/detector-file.ts';
import { writeTables } from '../../src/formats/hits/writer.ts';
import { writePhoenix } from '../../src/formats/phoenix.ts';
import { collectionsOf, jsonOfEvents } from '../support/edm.ts';
import { bytesOf, cellFiles, csv, igEvent, ROTATION, readAll, zip } from '../support/files.ts';
import { simulated, trackml } from '../support/helpers.ts';
import { JIVE_EVENT } from '../support/jivexml.ts';
import { parquetOf } from '../support/parquet.ts';
import { between, SEEDED } from '../support/properties.ts';
import { listsOf, starOf } from '../support/stored.ts';

const small = {
  ...trackml,
  conditions: { ...trackml.conditions, beams: { ...trackml.conditions.beams, multiplicity: 8, jets: 0 } },
};
const TRACKML = writeTables(simulated(1, 2, small), trackml.detector);
const IG = igEvent({
  clusters: [[302055684, [0.044, 0, 0.01]]],
  tracks: [[[0, 0, 0.01], 2, 0, 0, 1]],
  vertices: [[0, [0, 0, 0.01]]],
});
const SAMPLES = {
  parquet: { 'a.parquet': parquetOf({ event_id: [1n], ...listsOf([starOf(0, 4)]) }) },
  trackml: TRACKML,
  gzip: { 'a-hits.csv.gz': gzipSync(Object.values(TRACKML)[0]) },
  zip: { 'a.zip': zip(TRACKML) },
  table: {
    'a.csv': csv(
      'event;r;phi;z;layer;particle;t',
      [1, 2, 3, 4, 5, 6].map((i) => `${i % 2};${30 * i},5;0,${i};${i};${i};7;1`),
    ),
  },
  cells: cellFiles(['1,32,0,0,8,2,1'], ['1,5,6,0.1', '1,5,7,0.2']),
  measurements: {
    'a-hits.csv': 'particle_id,geometry_id,tx,ty,tz\n0,255,20,1,2\n',
    'a-measurements.csv': 'measurement_id,geometry_id,local0,local1,var_local0\n0,255,1,2,0.01\n',
  },
  strips: {
    'a-measurements.csv': csv(
      'measurement_id,geometry_id,local_key,local0,local1,var_local0,global_x,global_y,global_z',
      ['0,7,2,1,0,0.01,0,0,0', '1,8,6,1,2,0.01,0,90,3'],
    ),
    'detectors.csv': csv(`geometry_id,${ROTATION},bounds_type,${[0, 1, 2, 3, 4].map((i) => `bound_param${i}`)}`, [
      '7,0,50,0,-1,0,0,0,0,1,0,1,0,6,-9,-50,9,50,-1',
    ]),
  },
  'space points': {
    'a-spacepoint.csv': 'measurement_id_1,measurement_id_2,geometry_id_1,x,y,z,t\n0,1,7,50,1,2,nan\n0,2,7,50,3,2,nan\n',
    'a-hits.csv': `${BARCODE_COLUMNS},geometry_id,tx,ty,tz,tt\n1,0,1,0,0,7,50,1,2,50\n1,0,1,0,0,8,90,1,2,90\n`,
    'a-measurement-simhit-map.csv': 'measurement_id,hit_id\n0,0\n1,1\n2,1\n',
  },
  ntuple: {
    'a_nt_b.csv': `#separator 44\n#vector_separator 59\n${['x', 'y', 'z', 'trackID'].map((name) => `#column double[] ${name}\n`).join('')}30;60,0;1,2;4,1;1\n30,1,2,3\n`,
  },
  tracks: {
    'a_tracks.csv': 'd0,z0,phi,theta,q/p\n0.1,2,1,1,0.001\n',
    'a_beamspot.csv': 'posX,posY,posZ,covXX,covYY,covZZ\n1,1,1,1,1,1\n',
  },
  detector: {
    'a-hits.csv': 'x,y,z\n35,0,0\n',
    'detector.json': writeDetector({ ...custom.detector, layers: custom.detector.layers.slice(0, 2) }),
  },
  velo: {
    'a.json': JSON.stringify({
      module_prefix_sum: [0, ...Array(52).fill(1)],
      x: [-9],
      y: [1],
      z: [-287],
      t: [1],
      montecarlo: { description: ['pt', 'eta', 'hits'], particles: [[300, 2, [0]]] },
    }),
  },
  edm4hep: { 'a.json': jsonOfEvents([collectionsOf({ count: 1 })]) },
  ig: { 'Events/Run_1/Event_2': IG },
  jivexml: { 'a.xml': JIVE_EVENT },
  phoenix: {
    'a.json': writePhoenix({
      name: 'a',
      field: 2,
      hits: [[30, 0, 1]],
      tracks: [
        {
          name: 't',
          items: [
            { perigee: { d0: 0, z0: 1, phi: 1, theta: 1, qop: 1, covariance: NO_ERRORS } },
            {
              path: [
                [1, 2, 3],
                [9, 4, 5],
                [20, 9, 8],
              ],
            },
          ],
        },
      ],
      vertices: [{ name: 'v', items: [[0, 0, 1]] }],
    }),
  },
};

test.each(Object.entries(SAMPLES))(
  'a mutated %s file gives sound events or a one-line error that names a file',
  (_, files) => {
    const insertion = fc.oneof(
      fc
        .constantFrom('', '"', '\n', ',', ';', '-', '0', 'e99', 'NaN', '[', '}', '#', '/*', '//', '\0', '9'.repeat(25))
        .map(bytesOf),
      fc.uint8Array({ maxLength: 3 }),
    );
    const edit = fc.record({ at: between(0, 1), length: fc.constantFrom(0, 1, 1, 5, 1e6), insertion });
    const property = fc.asyncProperty(
      fc.constantFrom(...Object.keys(files)),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async (name, edits) => {
        const mutated = edits.reduce((bytes, { at, length, insertion: added }) => {
          const start = Math.floor(at * bytes.length);
          return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + length)]);
        }, bytesOf(files[name]));
        const outcome = await readAll({ ...files, [name]: mutated }, { field: 2 }).catch((error) => error);
        if (outcome instanceof Error) {
          expect(outcome, outcome.stack).toBeInstanceOf(InputError);
          expect(
            Object.keys(files).some((file) => outcome.message.startsWith(file)) && !outcome.message.includes('\n'),
            outcome.message,
          ).toBe(true);
          return;
        }
        for (const {
          measurements: { hits, tracks = [] },
        } of outcome) {
          const numbers = [
            ...hits.positions,
            ...hits.ids,
            ...tracks.flatMap(({ d0, z0, phi, theta, qop, covariance }) => [d0, z0, phi, theta, qop, ...covariance]),
          ];
          expect(numbers.map(Math.fround).every(Number.isFinite)).toBe(true);
        }
      },
    );
    return fc.assert(property, { ...SEEDED, numRuns: Number(process.env.SAGITTA_MUTATIONS ?? 400) });
  },
);
