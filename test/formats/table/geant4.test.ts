import { expect, test } from 'vitest';
import { group, read, readAll } from '../../support/files.ts';

const ntuple = (columns, rows, separator = 44) =>
  ['#class tools::wcsv::ntuple', '#title Hits', `#separator ${separator}`, '#vector_separator 59']
    .concat(
      columns.map((column) => `#column ${column}`),
      rows,
      '',
    )
    .join('\n');
const FLAT = [
  'int EventID',
  'int particleID',
  'int TrackID',
  'double X[cm]',
  'double Y[cm]',
  'double Z[cm]',
  'double Edep',
];
const LISTS = ['double[] fX', 'double[] fY', 'std::vector<double> fZ', 'int[] fTrackID', 'double[] calo'];
const TRACKML = { experiment: 'trackml' };
const positionsOf = ({ measurements }) => [...measurements.hits.positions];

test('an ntuple is named by its #column lines, and its tracks are the truth', async () => {
  const text = ntuple(FLAT, ['4\t13\t1\t3.2\t0\t1\t0.1', '4\t13\t2\t0\t7.2\t2\t0.1'], 9);
  const event = await read({ 'run_nt_Hits.csv': text }, TRACKML);
  expect([event.name, positionsOf(event)]).toEqual(['run_nt_Hits-4', [32, 0, 10, 0, 72, 20]]);
  expect(event.truth.particles.map(({ id }) => id)).toEqual(['1', '2']);
  expect(event.notes).toContain('The columns "particleID", "Edep" are not used');
});

test('an ntuple that a spreadsheet has saved reads the same', async () => {
  const text = ntuple(FLAT, ['4;13;1;3,2;0;1;0,1']).replace(/^#.*/gm, '$&;;;;;;');
  expect(positionsOf(await read({ 'a.csv': `sep=;\n${text}` }, TRACKML))).toEqual([32, 0, 10]);
});

test("each thread's file gives its own events, and what has no hits is skipped", async () => {
  const row = (event) => `${event},13,1,3.2,0,1,0.1`;
  const { events, skipped } = await group({
    'r_nt_Hits_t0.csv': ntuple(FLAT, [row(0), row(2)]),
    'r_nt_Hits_t1.csv': ntuple(FLAT, [row(1)]),
    'r_nt_Hits_t2.csv': ntuple(FLAT, []),
    'r_nt_Hits.csv': ntuple(FLAT, []),
    'r_h1_E.csv': '#class tools::histo::h1d\nentries,Sw,Sw2\n1,2,3\n',
  });
  expect(events.map(({ name }) => name)).toEqual(['r_nt_Hits_t0-0', 'r_nt_Hits_t0-2', 'r_nt_Hits_t1-1']);
  expect(skipped.map(({ reason }) => reason.match(/no rows|histogram/)[0])).toEqual([
    'no rows',
    'no rows',
    'histogram',
  ]);
});

test('a row of vectors is an event, however long, and an empty one keeps its number', async () => {
  const long = [
    Array(9000).fill('32.00001'),
    Array(9000).fill(0),
    Array.from({ length: 9000 }, (_, i) => i / 20),
    Array(9000).fill(1),
    [],
  ];
  const rows = ['32;0,0;72,1;2,5;6,1;2;3', ',,,,', long.map((list) => list.join(';')).join()];
  const events = await readAll({ 'a.csv': ntuple(LISTS, rows) }, TRACKML);
  expect(events.map(({ name, measurements, warnings }) => [name, measurements.hits.count, warnings])).toEqual([
    ['a-0', 2, []],
    ['a-2', 9000, []],
  ]);
  expect([positionsOf(events[0]), events[0].truth.particles[1].id]).toEqual([[32, 0, 1, 0, 72, 2], '6']);
});

test('vectors share their row’s event, a bad item is left out, and a cut is an error', async () => {
  const text = ntuple(['int event', ...LISTS.slice(0, 3)], ['7,32;nan;0,0;0;72,1;2;3', '9,32;0,0;72,1;2']);
  const [first, second] = await readAll({ 'a.csv': text }, TRACKML);
  expect([first.name, [...first.measurements.hits.ids], second.warnings]).toEqual(['a-7', [0, 2], []]);
  expect(first.warnings).toEqual(['a.csv, line 9: fx is "nan", which is not a number; the row is left out']);
  await expect(read({ 'a.csv': text.slice(0, -3) }, TRACKML)).rejects.toThrow(
    'line 10: fx has 2 values, and fz has 1: the file is cut off',
  );
});
