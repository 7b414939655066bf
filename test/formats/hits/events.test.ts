import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { NOISE } from '../../../src/event/event.ts';
import { csv, pointRows, read, readAll } from '../../support/files.ts';
import { simulated, trackml } from '../../support/helpers.ts';

const HITS = 'hit_id,x,y,z,volume_id,layer_id\n7,32.5,0,-1.25,8,2\n9,0,72,4,8,4\n12,100,0,600,9,2\n';

describe('hits', () => {
  test.each(
    Object.entries({
      plain: HITS,
      gzip: gzipSync(HITS),
      'a byte-order mark': `\ufeff${HITS}`,
      'UTF-16': Buffer.from(`\ufeff${HITS}`, 'utf16le'),
      'CRLF and no last line end': HITS.trim().replaceAll('\n', '\r\n'),
      'semicolons and decimal commas': HITS.replaceAll(',', ';').replaceAll('.', ','),
      'tabs and capitals': HITS.replaceAll(',', '\t').toUpperCase(),
      'a title, a comment and empty rows': `My event\n\n${HITS.replace('\n9', '\n,,,,,\n# note\n\n9')}\n\n`,
      'aligned columns': HITS.replaceAll(',', '   ').replace(/^/gm, '  '),
      "pandas' index": HITS.split('\n')
        .map((line, i) => line && `${i ? i - 1 : ''},${line}`)
        .join('\n'),
      "pandas' printed index": HITS.split('\n')
        .map((line, i) => line && `${i ? i - 1 : ''} ${line.replaceAll(',', ' ')}`)
        .join('\n'),
      'a title that names a column': `Hits in x and y, event 3\n${HITS}`,
      'a row of units': HITS.replace('\n', '\n,mm,mm,mm,,\n'),
      'units in the names':
        'Hit ID,x [cm],Y (cm),z_cm,volume,layer\n7,3.25,0,-0.125,8,2\n9,0,7.2,0.4,8,4\n12,10,0,60,9,2\n',
      "an old Mac's line ends": HITS.replaceAll('\n', '\r'),
      'quotes and spaces': HITS.replace('32.5', '"32.5"').replaceAll(',8', ', 8'),
    }),
  )('are read with %s', async (_, content) => {
    const { name, experiment, measurements } = await read({ 'a-hits.csv': content });
    expect([name, experiment]).toEqual(['a', 'trackml']);
    expect([...measurements.hits.ids]).toEqual([7, 9, 12]);
    expect([...measurements.hits.positions]).toEqual([32.5, 0, -1.25, 0, 72, 4, 100, 0, 600]);
    expect([...measurements.hits.layers].map((layer) => trackml.detector.layers[layer].name)).toEqual([
      'pixel 1',
      'pixel 2',
      'pixel disc +1',
    ]);
  });

  test('with only x, y and z are numbered from 0 and take the nearest layer, in the given unit', async () => {
    const { hits } = (await read({ 'points.csv': 'z,y,x\n0,0,7.2\n' }, { lengthUnit: 'cm' })).measurements;
    expect([[...hits.ids], [...hits.positions], [...hits.layers]]).toEqual([[0], [72, 0, 0], [2]]);
  });

  test.each([
    [HITS.replace('72', 'abc'), 'y is "abc", which is not a number'],
    [HITS.replace('72', ''), 'y is empty, which is not a number'],
    [HITS.replace('72', 'NaN'), 'y is "NaN", which is not a number'],
    [HITS.replace('72', '0x48'), 'y is "0x48", which is not a number'],
    [HITS.replace('8,4', '8,'), 'layer_id is empty, which is not a number'],
    [HITS.replace(',8,4', ',8'), 'the row has 5 values, and the header has 6'],
    [HITS.replace(',8,4', ',8,4,1'), 'the row has 7 values, and the header has 6'],
    [HITS.replace('\n9,', '\n#DIV/0!,'), 'hit_id is "#DIV/0!", which is not a number'],
  ])('bad row %# is left out, and the others are whole', async (content, cause) => {
    const { warnings, measurements } = await read({ 'a-hits.csv': content });
    expect(warnings).toEqual([`a-hits.csv, line 3: ${cause}; the row is left out`]);
    expect([[...measurements.hits.ids], [...measurements.hits.positions]]).toEqual([
      [7, 12],
      [32.5, 0, -1.25, 100, 0, 600],
    ]);
  });

  test.each([
    [
      HITS.replace('72', 'abc').replace('600', '?'),
      'line 3: y is "abc", which is not a number (2 of 3 rows read are bad)',
    ],
    [HITS.slice(0, -2), 'line 4: layer_id is empty, which is not a number: the file is cut off'],
    [HITS.replace('\n12,', '\n\n7,'), 'line 5: hit_id 7 is also on line 2'],
    [HITS.replace('8,4', '8,5'), 'line 3: the trackml detector has no layer 5 in volume 8'],
    [
      HITS.replace('72', '7.2'),
      'line 3: the hit lies 62.30 mm from the trackml layer "pixel 2": check it and the length unit',
    ],
    [HITS.replace('\n9,', '\n"9,'), 'line 3: a quotation mark is not closed'],
    [HITS.replace(',z,', ',w,'), 'line 1: the header has no column z: pass --columns z=NAME'],
    [HITS.slice(0, -5), 'line 4: the row has 4 values, and the header has 6: the file is cut off'],
    [
      'hit_id,x,y,z,volume_id,layer_id\n1,3.2,0,0,8,2\n2,0,7.2,1,8,4\n',
      /line 2: .*fit if the length unit is cm: pass --length-unit cm/,
    ],
    ['1,2,3\n', 'line 1: the table has no header to name x, y and z: pass --columns x=NUMBER,y=NUMBER,z=NUMBER'],
    [HITS.replace('layer_id', 'x'), 'line 1: the header has the column "x" twice'],
    ['x;y;z\n32,5;0;0\n1.020;0;0\n', 'line 3: x is "1.020", and earlier numbers have "," for their decimal mark'],
    ['', 'a-hits.csv: the file is empty'],
    [gzipSync(HITS.repeat(50)).subarray(0, 60), 'a-hits.csv: the gzip data is damaged or cut short'],
  ])('fault %# is named', (content, message) => expect(read({ 'a-hits.csv': content })).rejects.toThrow(message));
});

describe('any table of hits', () => {
  const event = simulated(4);
  const expectPositions = ({ measurements: { hits } }) => {
    expect(hits.count).toBe(event.measurements.hits.count);
    expect(
      Math.max(...hits.positions.map((value, i) => Math.abs(value - event.measurements.hits.positions[i]))),
    ).toBeLessThan(1e-3);
  };

  test.each([
    ['phi', 1],
    ['phi', 180 / Math.PI],
    ['phi [deg]', 180 / Math.PI],
  ])('may be in r, %s (× %d) and z', async (name, scale) => {
    const rows = pointRows(event, ([x, y, z]) => [Math.hypot(x, y), scale * Math.atan2(y, x), z]);
    expectPositions(await read({ 'a.csv': csv(`r,${name},z`, rows) }));
  });

  test('takes columns by name or number, and a choice remembered for its header', async () => {
    const files = { 'a.csv': csv('a,b,c', pointRows(event)) };
    await expect(read(files)).rejects.toThrow(
      'a.csv, line 1: the header has no column x, y, z: pass --columns x=NAME,y=NAME,z=NAME',
    );
    const columns = { x: 'A', y: '2', z: 'c' };
    expectPositions(await read(files, { columns }));
    expectPositions(await read(files, { remembered: { 'a,b,c': { columns } } }));
    expectPositions(
      await read(
        { 'a.txt': pointRows(event, (point) => point.join(' ')).join('\n') },
        { columns: { x: '1', y: '2', z: '3' } },
      ),
    );
  });

  test('in cm or m is not taken for mm, and an unknown detector needs its field', async () => {
    const scaled = (factor) => ({
      'a.csv': csv(
        'x,y,z',
        pointRows(event, (point) => point.map((value) => factor * value)),
      ),
    });
    await expect(read(scaled(0.1), { field: 2 })).rejects.toThrow(
      'lie on the trackml detector if the length unit is cm: pass --length-unit cm',
    );
    await expect(read(scaled(0.0013), { field: 2 })).rejects.toThrow('looks like m and not mm: pass --length-unit m');
    await expect(read(scaled(1.3))).rejects.toThrow('its field is not known: pass --field TESLA');
    expect((await read(scaled(1.3), { field: -1 })).detector.field.strength).toBe(-1);
  });

  test('may hold several events, with times, errors and particles', async () => {
    const rows = ['a/b', 'c'].flatMap((name) =>
      [40, 80, 120].map((r, layer) => [name, r, 0, 5 * layer, layer, 0.05, 0.4, r / 100, layer ? 0 : -1]),
    );
    const events = await readAll(
      { 'run.csv': csv('event,x,y,z,layer,sigma_rphi,sigma_z,t,particle', rows) },
      { field: 1 },
    );
    expect(events.map(({ name }) => name)).toEqual(['run-a_b', 'run-c']);
    const [, { measurements, truth, detector }] = events;
    expect([[...measurements.hits.ids], [...measurements.hits.layers], [...truth.labels]]).toEqual([
      [0, 1, 2],
      [0, 1, 2],
      [NOISE, 0, 0],
    ]);
    expect(measurements.hits.times[1]).toBeCloseTo(0.8);
    expect(detector.layers[2]).toMatchObject({ shape: 'cylinder', position: 120, sigmaU: 0.05, sigmaV: 0.4 });
  });
});
