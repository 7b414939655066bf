import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { NOISE, sigmaOf, UNLABELLED } from '../src/event/event.ts';
import { aliceIts } from '../src/experiments/alice-its.ts';
import { detectorsOf } from '../src/experiments/index.ts';
import { groupFiles, readEvent } from '../src/formats/events.ts';
import { parsePreset, writePreset } from '../src/formats/preset.ts';
import { writeTable } from '../src/formats/table.ts';
import { writeTrackml } from '../src/formats/trackml-writer.ts';
import { simulated, trackml } from './helpers.ts';

const HITS = 'hit_id,x,y,z,volume_id,layer_id\n7,32.5,0,-1.25,8,2\n9,0,72,4,8,4\n12,100,0,600,9,2\n';

function sourcesOf(files) {
  return Object.entries(files).map(([name, content]) => ({
    name,
    read: async (limit) => Buffer.from(content).subarray(0, limit),
  }));
}

async function read(files, millimetresPerUnit = 1) {
  const { events } = await groupFiles(sourcesOf(files));
  return readEvent(events[0], { detectors: detectorsOf(), millimetresPerUnit });
}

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
    const { hits } = (await read({ 'points.csv': 'z,y,x\n0,0,7.2\n' }, 10)).measurements;
    expect([[...hits.ids], [...hits.positions], [...hits.layers]]).toEqual([[0], [72, 0, 0], [2]]);
  });

  test.each([
    [HITS.replace('72', 'abc'), 'a-hits.csv, line 3: y is "abc", which is not a number'],
    [HITS.replace('72', ''), 'line 3: y is empty'],
    [HITS.replace('72', 'NaN'), 'line 3: y is "NaN"'],
    [HITS.replace('72', '0x48'), 'line 3: y is "0x48"'],
    [HITS.replace('\n12,', '\n\n7,'), 'line 5: hit_id 7 is also on line 2'],
    [HITS.replace(',8,4', ',8'), 'line 3: the row has 5 values, and the header has 6'],
    [HITS.replace('8,4', '8,5'), 'line 3: the trackml detector has no layer 5 in volume 8'],
    [
      HITS.replace('72', '7.2'),
      'line 3: the hit lies 62.30 mm from the trackml layer "pixel 2": check it and the length unit',
    ],
    [HITS.replace('\n9,', '\n"9,'), 'line 3: a quotation mark is not closed'],
    [HITS.replace(',z,', ',w,'), 'line 1: the header has no column z'],
    [HITS.replace('layer_id', 'x'), 'line 1: the header has the column "x" twice'],
    [HITS.replace('\n9,', '\n#DIV/0!,'), 'line 3: hit_id is "#DIV/0!"'],
    ['x;y;z\n32,5;0;0\n1.020;0;0\n', 'line 3: x is "1.020", and earlier numbers have "," for their decimal mark'],
    ['', 'a-hits.csv: the file is empty'],
    [gzipSync(HITS.repeat(50)).subarray(0, 60), 'a-hits.csv: the gzip data is damaged or cut short'],
  ])('fault %# is named', (content, message) => expect(read({ 'a-hits.csv': content })).rejects.toThrow(message));
});

describe('truth', () => {
  test('may cover only some hits, and keeps ids beyond 2^53 apart', async () => {
    const labels = 'hit_id,particle_id\n7,238697583478833152\n9,238697583478833153\n99,5\n';
    const { truth } = await read({ 'a-hits.csv': HITS, 'a-pixel-labels.csv': labels });
    expect([...truth.labels]).toEqual([0, 1, UNLABELLED]);
    expect(truth.particles).toEqual([
      { id: '238697583478833152', isPrimary: true, collision: 53 },
      { id: '238697583478833153', isPrimary: false, collision: 53 },
    ]);
  });

  test('has 0 for noise, and is refused where a spreadsheet rounded the ids', async () => {
    expect((await read({ 'a-hits.csv': HITS, 'a-truth.csv': 'hit_id,particle_id\n7,0\n' })).truth.labels[0]).toBe(
      NOISE,
    );
    await expect(read({ 'a-hits.csv': HITS, 'a-truth.csv': 'hit_id,particle_id\n7,2.38698E+17\n' })).rejects.toThrow(
      /a-truth.csv, line 2: .*spreadsheet/,
    );
  });

  test("of another event is not taken for this one's", async () => {
    const { events, skipped } = await groupFiles(
      sourcesOf({ 'event001-hits.csv': HITS, 'event002-truth.csv': '', 'notes.txt': 'hello' }),
      { adopt: true },
    );
    expect(events.map(({ labels }) => labels)).toEqual([undefined]);
    expect(skipped.map(({ source }) => source.name).sort()).toEqual(['event002-truth.csv', 'notes.txt']);
  });
});

test.each([trackml, aliceIts])('a simulated $name event is read back as it was', async (experiment) => {
  const small = {
    ...experiment,
    conditions: { ...experiment.conditions, beams: { ...experiment.conditions.beams, multiplicity: 60 } },
  };
  const event = simulated(2, 3, small);
  const again = await read(writeTrackml(event, experiment.detector));
  expect(again.experiment).toBe(experiment.name);
  expect(again.measurements.hits).toEqual(event.measurements.hits);
  expect(again.truth.labels).toEqual(event.truth.labels);
  expect(again.truth.particles.map(({ id, isPrimary }) => [id, isPrimary])).toEqual(
    event.truth.particles.map(({ id, isPrimary }) => [id, isPrimary]),
  );
});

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

describe('presets', () => {
  test('version 1 opens whole', () => {
    const stored =
      '{"format":"sagitta-preset","version":1,"experiment":"trackml","values":{"links.minPt":0.5,"fit.method":"scalar"}}';
    const preset = { experiment: 'trackml', values: { 'links.minPt': 0.5, 'fit.method': 'scalar' } };
    expect(parsePreset('p.json', stored)).toEqual(preset);
    expect(JSON.parse(writePreset(preset))).toEqual(JSON.parse(stored));
  });

  test.each([
    ['{\n"format" 1}', /p.json, line 2: not JSON/],
    ['[]', /p.json: not a preset/],
    [
      '{"format":"sagitta-preset","version":2,"experiment":"trackml","values":{}}',
      /has version 2, and this Sagitta reads up to 1/,
    ],
  ])('%s is refused', (text, message) => expect(() => parsePreset('p.json', text)).toThrow(message));
});

test('text in a table stays text', () => {
  expect(writeTable(['a', 'b', 'c'], [['=1+1', 'x,"y"', -1.5]])).toBe('a,b,c\n"\'=1+1","x,""y""",-1.5\n');
});
