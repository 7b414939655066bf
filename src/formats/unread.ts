// Formats that physicists have and we do not read, known by their first bytes so that they can be refused by name.
import { InputError } from '../event/errors.ts';

const EXPORT = 'write its hits as CSV or Parquet, with the columns x, y and z';
const SIMULATE =
  "it has a generator's particles and no hits: pass it through a detector simulation, such as Geant4 or ACTS";
const UNPACK = 'unpack it first, or pack it with gzip or zip';
const DESCRIBE = 'give the hits alone, as their layers can be found, or describe the layers in a detector file';

/** A pattern over the first bytes, each taken for a character; what such a file is; and what to do. */
const UNREAD: [RegExp, string, string][] = [
  [/^\s*(HepMC::Version.*\s+)?HepMC::Asciiv3|^hmpb/, 'a HepMC 3 file', SIMULATE],
  [/^\s*HepMC::(IO_\w+-START|Version)/, 'a HepMC 2 file', SIMULATE],
  [/^\W{0,9}(?=<).*<LesHouchesEvents/s, 'a Les Houches event (LHE) file', SIMULATE],
  [/^\W{0,9}(?=<).*<gdml[\s>]/s, 'a GDML geometry', DESCRIBE],
  [/^\W{0,9}(?=<).*<lccdd[\s>]/s, 'a DD4hep geometry', DESCRIBE],
  [/^\s*<(!doctype html|html)/i, 'a web page (HTML)', 'download the file that it links to'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'fetch the file itself with git lfs pull'],
  [/^#class tools::histo::/, 'a Geant4 histogram', 'give an ntuple with a row for each hit'],
  [/^MATLAB \d\.\d MAT-file/, 'a MATLAB file', EXPORT],
  // Its mark may follow a block of the user's own.
  [/^(.{512}|.{1024}|.{2048})?\x89HDF\r\n/s, 'an HDF5 file', `read it with h5py or pandas, and ${EXPORT}`],
  [/^.{4}\xab\xad\xca\xfe/s, 'an LCIO file', 'convert it to EDM4hep with lcio2edm4hep'],
  [/^(ARROW1|FEA1|\xff{4}..\0\0)/s, 'an Arrow or Feather file', `read it with pyarrow or pandas, and ${EXPORT}`],
  [/^\x93NUMPY/, 'a NumPy array', `read it with numpy.load, and ${EXPORT}`],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the numbers of its protocols.
  [/^\x80[\x02-\x05]|^\([dl]p\d+\n/, 'a Python pickle', `load it in Python, and ${EXPORT}`],
  [/^SQLite format 3\0/, 'an SQLite database', EXPORT],
  [/^\xd0\xcf.\xe0\xa1\xb1/s, 'an Office document', 'save the sheet as CSV'],
  [/^.{257}ustar[\0 ]/s, 'a tar archive', UNPACK],
  [/^BZh[1-9]1AY&SY/, 'packed with bzip2', UNPACK],
  [/^\xfd7zXZ\0/, 'packed with xz', UNPACK],
  [/^\(\xb5\/\xfd/, 'packed with Zstandard', UNPACK],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', UNPACK],
  [/^Rar!..[\0-\t]/s, 'a RAR archive', UNPACK],
];
const MARKED_WITHIN = 4096;

/** Zip archives that are some other program's format, by their entries' names. */
const ZIPPED: [(names: string[]) => boolean, string, string][] = [
  [(names) => names.includes('[Content_Types].xml'), 'an Office document', 'save the sheet as CSV'],
  [
    (names) => names.includes('mimetype') && names.includes('content.xml'),
    'an OpenDocument file',
    'save the sheet as CSV',
  ],
  [
    (names) => names.length > 0 && names.every((name) => name.endsWith('.npy')),
    'a NumPy archive (npz)',
    `read it with numpy.load, and ${EXPORT}`,
  ],
  [
    (names) => ['data.pkl', 'version'].every((own) => names.some((name) => name.endsWith(`/${own}`))),
    'a PyTorch file',
    `read it with torch.load, and ${EXPORT}`,
  ],
];

/** A sound file of a format that we do not read. Beside events, it is only skipped. */
export class UnreadFormat extends InputError {
  constructor(file: string, what: string, advice: string) {
    super(`${file}: it is ${what}, which Sagitta does not read: ${advice}`);
  }
}

/** @param head the file's first bytes, unpacked. */
export function refuseUnread(file: string, head: Uint8Array): void {
  const start = String.fromCharCode(...head.subarray(0, MARKED_WITHIN));
  const [, what, advice = ''] = UNREAD.find(([mark]) => mark.test(start)) ?? [];
  if (what) throw new UnreadFormat(file, what, advice);
}

export function refuseUnreadArchive(file: string, entries: string[]): void {
  const [, what, advice = ''] = ZIPPED.find(([isIt]) => isIt(entries)) ?? [];
  if (what) throw new UnreadFormat(file, what, advice);
}
