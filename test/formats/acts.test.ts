import { describe, expect, test } from 'vitest';
import { NOISE, sigmaOf } from '../../src/event/event.ts';
import { uniformField } from '../../src/event/field.ts';
import { BARCODE_COLUMNS, originOfBarcode, packBarcode } from '../../src/formats/acts/barcode.ts';
import { writeTable } from '../../src/formats/table/table.ts';
import { csv, group, ROTATION, read, readAll } from '../support/files.ts';

test('ACTS tracks come in MeV and about the beam spot, and are moved to GeV and the z axis', async () => {
  const stems = ['D0', 'Z0', 'Phi', 'Theta', 'QovP'];
  const entries = stems.flatMap((first, i) =>
    stems.slice(i).map((second) => [`cov${first}${second}`, first !== second ? 0 : first === 'QovP' ? 1e-16 : 1e-4]),
  );
  const tracks = writeTable(
    ['d0', 'z0', 'phi', 'theta', 'q/p', ...entries.map(([name]) => name)],
    [[0.1, 5, 0, Math.PI / 4, 1e-6, ...entries.map(([, value]) => value)]],
  );
  const { measurements } = await read({
    'b_tracks.csv': tracks,
    'b_beamspot.csv': 'posX,posY,posZ,covXX,covYY,covZZ\n2,-0.5,1,1e-4,1e-4,1600\n',
  });
  expect(measurements.beamSpot).toEqual({ position: [2, -0.5, 1], size: [0.01, 0.01, 40] });
  expect(measurements.tracks[0]).toMatchObject({
    d0: expect.closeTo(-0.4, 4),
    z0: expect.closeTo(4, 4),
    qop: expect.closeTo(1e-3, 9),
  });
  expect(sigmaOf(measurements.tracks[0], 'd0')).toBeCloseTo(0.01 * Math.sqrt(5), 4);
});

describe('ACTS', () => {
  const geometry = (volume, layer) => (BigInt(volume) << 56n) | (BigInt(layer) << 36n) | 1n;
  const simulatedHits = csv('particle_id,geometry_id,tx,ty,tz', [
    [4503599644147712n, geometry(8, 2), 32, 1, 2],
    [4503599644213248n, geometry(8, 4), 72, 3, 4],
  ]);

  test('hits have their layer in a 64-bit id, a uniform field, and ACTS particle ids', async () => {
    const { experiment, detector, measurements, truth } = await read({ 'hits.csv': simulatedHits });
    expect([experiment, detector.field, [...measurements.hits.layers]]).toEqual(['trackml', uniformField(2), [1, 2]]);
    expect(truth.particles.map(({ isPrimary }) => isPrimary)).toEqual([true, false]);
  });

  test('measurements are placed by their sensors, and labelled through the map', async () => {
    const [{ measurements, truth }, ...others] = await readAll({
      'event0-hits.csv': simulatedHits,
      'event0-measurements.csv': csv('measurement_id,geometry_id,local0,local1', [[5, geometry(8, 4), 3.5, 4.5]]),
      'event0-measurement-simhit-map.csv': 'measurement_id,hit_id\n5,1\n',
      'detectors.csv': csv(`geometry_id,${ROTATION}`, [[geometry(8, 4), 0, 72, 10, -1, 0, 0, 0, 0, 1, 0, 1, 0]]),
    });
    expect([others, [...measurements.hits.ids], [...measurements.hits.positions]]).toEqual([[], [5], [-3.5, 72, 14.5]]);
    expect(truth.particles[truth.labels[0]].id).toBe('4503599644213248');
  });

  test('space points come with comments and variances', async () => {
    const { detector, measurements } = await read({
      'sp.txt': 'lxyz 1 30 0 5 0.01 0.25\n\n//lxyz 2 1, 2, 3\nlxyz 2 60 0 9 0.01 0.25\n',
    });
    expect([[...measurements.hits.positions], detector.layers[1].sigmaV]).toEqual([[30, 0, 5, 60, 0, 9], 0.5]);
  });

  test('a track with next to no momentum is refused, where moving it to the axis would never end', () =>
    expect(
      read({
        'a_tracks.csv': 'd0,z0,phi,theta,q/p\n0,0,1,1,1e99\n',
        'a_beamspot.csv': 'posX,posY,posZ,covXX,covYY,covZZ\n1,1,1,1,1,1\n',
      }),
    ).rejects.toThrow('a_tracks.csv, line 2: q/p is 1e+99, which is too large'));

  test("the CSV writer's tracks are in GeV", async () => {
    const names = ['d0', 'z0', 'phi', 'theta', 'qop'];
    const mixed = names.flatMap((a) => names.flatMap((b) => (a === b ? [] : `cov_${a}${b}`)));
    const table = csv(
      ['trackId', ...names, ...names.map((name) => `var_${name}`), ...mixed],
      [[0, 0.1, 2, 1, 1.5, 0.5, 1, 4, 9, 16, 25, ...mixed.map(() => 0)]],
    );
    const [track] = (await read({ 'event0-track-params.csv': table })).measurements.tracks;
    expect([track.qop, names.map((name) => sigmaOf(track, name))]).toEqual([0.5, [1, 2, 3, 4, 5]]);
  });
});

describe("ACTS's newer files", () => {
  const geometry = (layer, volume = 2) => (BigInt(volume) << 56n) | (BigInt(layer) << 36n) | 256n;
  const NONE = 2n ** 64n - 1n;
  const hits = csv(`${BARCODE_COLUMNS},geometry_id,tx,ty,tz,tt`, [
    [1, 0, 1, 0, 0, geometry(2), 40, 0, 0, 40],
    [1, 0, 1, 0, 0, geometry(4), 90, 0, 0, 90],
    [1, 0, 1, 1, 7, geometry(4), 0, 90, 0, 99],
  ]);
  const particles = (px) => csv(`${BARCODE_COLUMNS},vx,vy,vz,px,py,pz,q`, [[1, 0, 1, 0, 0, 0, 0, 0, px, 0, 0, 1]]);
  const MEASURED = 'measurement_id,geometry_id,local_key,local0,local1,var_local0,var_local1';
  const sensorsOf = (rows) =>
    csv(`geometry_id,${ROTATION},bounds_type,${[0, 1, 2, 3, 4].map((i) => `bound_param${i}`)}`, rows);
  const BARREL = [0, 90, 10, -1, 0, 0, 0, 0, 1, 0, 1, 0];
  const ALONG_Z = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const near = (values) => values.map((value) => expect.closeTo(value, 3));

  test('a barcode in five columns is the packed one, and the simulated particles are preferred', async () => {
    const files = {
      'e-hits.csv': hits,
      'e-particles.csv': particles(1),
      'e-particles_simulated.csv': particles(2),
      'e-particles_final.csv': particles(3),
    };
    const { truth, measurements } = await read(files);
    expect(truth.particles).toMatchObject([
      { id: '4503599644147712', isPrimary: true, collision: 1, birth: { momentum: [2, 0, 0] } },
      { id: '4503599644213255', isPrimary: false },
    ]);
    expect(measurements.hits.times[1]).toBeCloseTo(0.3002, 4);
    expect((await group(files)).skipped).toMatchObject([
      { reason: expect.stringContaining('where the particles ended') },
    ]);
  });

  test('parts too large for 64 bits stay apart', () => {
    const parts = [
      [1, 0, 65536, 0, 0],
      [1, 1, 0, 0, 0],
      [1, 4096, 0, 0, 0],
      [2, 0, 0, 0, 0],
      [5000, 0, 0, 0, 0],
      [1, 0, 0, 0, 0],
    ];
    const ids = parts.map(packBarcode);
    expect(new Set(ids).size).toBe(6);
    expect(ids.map((id) => originOfBarcode(BigInt(id)))).toEqual(
      parts.map(([collision, vertex]) => ({ collision, isPrimary: !vertex })),
    );
  });

  test('global positions need no sensors, and a bad measurement is left out', async () => {
    const rows = [
      [0, geometry(2), 6, 1, 2, 0.01, 0.01, 40, 0, 3],
      [1, geometry(2), 6, 'nan', 2, 0.01, 0.01, 0, 40, 3],
      [2, geometry(4), 2, 1, 0, 0.01, 0, 0, 90, 5],
    ];
    const { measurements, detector, notes, warnings } = await read({
      'e-measurements.csv': csv(`${MEASURED},global_x,global_y,global_z`, rows),
    });
    expect([[...measurements.hits.ids], [...measurements.hits.positions]]).toEqual([
      [0, 2],
      [40, 0, 3, 0, 90, 5],
    ]);
    expect([detector.layers[1].sigmaV, notes[1]]).toEqual([29, expect.stringContaining('100 mm is assumed')]);
    expect(warnings).toEqual([expect.stringMatching(/line 3: local0 .* the measurement is left out/)]);
  });

  test.each([
    ['a rectangle', [...BARREL, 6, -9, -20, 9, 100, -1], [2, 3, 0, 0.01, 0], [-3, 90, 50], [0.1, 35]],
    [
      'a rectangle, by a raw byte',
      [...BARREL, 6, -9, -20, 9, 100, -1],
      ['\x02', 3, 0, 0.01, 0],
      [-3, 90, 50],
      [0.1, 35],
    ],
    ['a trapezoid', [...BARREL, 7, 5, 9, 30, 0, -1], [2, 0, 0, 0.01, 0], [0, 90, 10], [0.1, 17]],
    [
      'an annulus',
      [0, 0, 500, ...ALONG_Z, 11, 100, 160, 0, 1, 0],
      [4, 0, Math.PI / 2, 0, 1e-6],
      [0, 130, 500],
      [0.13, 17],
    ],
    [
      'a cylinder',
      [0, 0, 5, ...ALONG_Z, 1, 80, 400, 3, 0, 0],
      [6, 40 * Math.PI, 7, 0.01, 0.04],
      [0, 80, 12],
      [0.1, 0.2],
    ],
  ])('a measurement on %s has its place and errors', async (_, sensor, measured, position, sigmas) => {
    const { measurements, detector } = await read({
      'e-measurements.csv': csv(MEASURED, [
        [0, geometry(2), ...measured],
        [1, geometry(4), 6, 0, 0, 1, 1],
      ]),
      'detectors.csv': sensorsOf([
        [geometry(2), ...sensor],
        [geometry(4), ...BARREL.with(1, 900), 6, -1, -1, 1, 1, -1],
      ]),
    });
    const { sigmaU, sigmaV } = detector.layers[measurements.hits.layers[0]];
    expect([[...measurements.hits.positions.slice(0, 3)], [sigmaU, sigmaV]]).toEqual([near(position), sigmas]);
  });

  test("strips widen a built-in detector's layer", async () => {
    const { experiment, detector, measurements } = await read({
      'e-measurements.csv': csv(MEASURED, [[0, geometry(4, 8), 2, 0, 0, 0.01, 0]]),
      'detectors.csv': sensorsOf([[geometry(4, 8), ...BARREL.with(1, 72), 6, -9, -60, 9, 60, -1]]),
    });
    expect([experiment, detector.layers[measurements.hits.layers[0]].sigmaV]).toEqual(['trackml', 34.6]);
  });

  const spacePoints = (pairs) =>
    csv(
      'measurement_id_1,measurement_id_2,geometry_id_1,geometry_id_2,x,y,z,t,var_r,var_z',
      pairs.map((pair, i) => [...pair, geometry(i ? 4 : 2), 0, i ? 90 : 40, 0, 9 * i, 'nan', 0.01, 0.04]),
    );

  test('space points have ids and layers, and no time', async () => {
    const { experiment, measurements, warnings } = await read({
      'e-spacepoint.csv': spacePoints([
        [100, NONE],
        [101, 102],
      ]),
    });
    const { ids, layers, times } = measurements.hits;
    expect([experiment, [...ids], [...layers], times, warnings]).toEqual(['custom', [100, 101], [0, 1], undefined, []]);
  });

  test('space points that share a strip are numbered by row, and a ghost is noise', async () => {
    const [simulated, { measurements, truth }] = await readAll({
      'e-hits.csv': hits,
      'e-spacepoint.csv': spacePoints([
        [10, NONE],
        [11, 12],
        [11, 13],
      ]),
      'e-measurement-simhit-map.csv': csv('measurement_id,hit_id', ['10,0', '11,1', '12,1', '13,2']),
    });
    expect([simulated.name, [...measurements.hits.ids], [...truth.labels]]).toEqual(['e', [0, 1, 2], [0, 0, NOISE]]);
  });

  test.each([
    ['var_d0', 'nan', 'var_d0 is "nan"'],
    ['var_z0', -1, 'var_z0 is -1, and a variance must be positive'],
    ['cov_phiqop', 2, 'cov_phiqop is larger than the errors of phi and qop allow'],
  ])('a track whose %s is %s is left out', async (column, value, cause) => {
    const names = ['d0', 'z0', 'phi', 'theta', 'qop'];
    const columns = [...names, ...names.flatMap((a) => names.map((b) => (a === b ? `var_${a}` : `cov_${a}${b}`)))];
    const good = columns.map((name) => (name.startsWith('cov') ? 0 : 1));
    const { measurements, warnings } = await read({
      'a.csv': csv(columns, [good, good.with(columns.indexOf(column), value), good]),
    });
    expect([measurements.tracks.length, warnings]).toEqual([2, [expect.stringContaining(`a.csv, line 3: ${cause}`)]]);
  });
});
