import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { group, read, zip } from '../support/files.ts';

const bytes = (text) => Buffer.from(text, 'latin1');
const HEPMC = 'HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\nE 0 1 2\nP 1 0 2212 0 0 7000 7000 0.9 4\n';

test.each([
  ['a HepMC 3 file', HEPMC],
  ['a HepMC 3 file', gzipSync(HEPMC)],
  ['a HepMC 2 file', '\nHepMC::Version 2.06.09\nHepMC::IO_GenEvent-START_EVENT_LISTING\nE 1 2 3 4\n'],
  ['a HepMC 2 file', 'HepMC::Version 3.02.05\nHepMC::IO_GenEvent-START_EVENT_LISTING\n'],
  ['a Les Houches event (LHE) file', '<?xml version="1.0"?>\n<LesHouchesEvents version="3.0">\n1 2 3 4\n'],
  ['an HDF5 file', bytes('\x89HDF\r\n\x1a\n\0\0')],
  ['an HDF5 file', bytes(`${'\0'.repeat(512)}\x89HDF\r\n\x1a\n`)],
  ['an LCIO file', bytes('\0\0\0\x24\xab\xad\xca\xfe\0\0')],
  ['an Arrow or Feather file', bytes('ARROW1\0\0\xff\xff')],
  ['an Arrow or Feather file', bytes('\xff\xff\xff\xff\x78\0\0\0')],
  ['a NumPy array', bytes("\x93NUMPY\x01\0v\0{'descr': '<f8'}")],
  ['a NumPy archive (npz)', zip({ 'x.npy': bytes('\x93NUMPY'), 'y.npy': bytes('\x93NUMPY') })],
  ['a Python pickle', bytes('\x80\x04\x95\x10')],
  ['a PyTorch file', zip({ 'a/data.pkl': bytes('\x80\x02'), 'a/version': '3' })],
  ['an Office document', zip({ '[Content_Types].xml': '' })],
  ['a tar archive', gzipSync(`${'a.csv'.padEnd(257, '\0')}${'ustar'.padEnd(255, '\0')}x,y,z\n1,2,3\n`)],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\nsize 5\n'],
])('%s is refused as that, whatever its name promises', (what, content) =>
  expect(read({ 'a-hits.csv': content })).rejects.toThrow(`it is ${what}, which Sagitta does not read: `),
);

test('beside an event it is no fault, and a table may mention one', async () => {
  const { events, skipped } = await group({
    'a.csv': '# HepMC::Version 3, HDF\nx,y,z\n32,0,0\n',
    'b.hepmc': HEPMC,
    'c.npz': zip({ 'x.npy': '' }),
  });
  expect([events.length, skipped.map(({ isFault }) => isFault)]).toEqual([1, [false, false]]);
});
