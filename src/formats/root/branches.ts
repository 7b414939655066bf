// The columns that a tree's branches give, each with the way to decode its entries. Other branches are passed over.
import {
  type Branch,
  createMemberStreamer,
  createStreamerElement,
  type File,
  type Leaf,
  type List,
  type StreamerElement,
  TBuffer,
} from 'jsroot/io';
import type { Cell, StoredColumn } from '../stored-table.ts';
import type { Run } from './baskets.ts';
import { bigEndian, joined, type NumberType, SIZES, type Values } from './numbers.ts';
import { bytesOf, viewOf } from './unpack.ts';

interface Decoder extends StoredColumn {
  decode(run: Run): Values;
}

export interface BranchColumn extends Decoder {
  branch: Branch;
}

/** Each type's code in `TVirtualStreamerInfo`, its names in C++, and the last letters of its `TLeaf` classes. */
const TYPES: [NumberType, number[], RegExp, string][] = [
  [Int8Array, [1], /^(char|signed char|Char_t|int8_t)$/, 'B'],
  [Uint8Array, [11, 18], /^(unsigned char|UChar_t|uint8_t|bool|Bool_t)$/, 'b O o'],
  [Int16Array, [2], /^(short|Short_t|int16_t)$/, 'S'],
  [Uint16Array, [12], /^(unsigned short|UShort_t|uint16_t)$/, 's'],
  [Int32Array, [3, 6], /^(int|Int_t|int32_t)$/, 'I'],
  [Uint32Array, [13], /^(unsigned|unsigned int|UInt_t|uint32_t)$/, 'i'],
  [BigInt64Array, [4, 16], /^(long|long long|Long_t|Long64_t|int64_t)$/, 'L G'],
  [BigUint64Array, [14, 17], /^(unsigned long|unsigned long long|ULong_t|ULong64_t|uint64_t)$/, 'l g'],
  [Float32Array, [5], /^(float|Float_t)$/, 'F f'],
  [Float64Array, [8], /^(double|Double_t)$/, 'D d'],
];

/** More codes of `TVirtualStreamerInfo`. `array` is added for a fixed length, and `pointer` for a counted one. */
const CODE = { double32: 9, float16: 19, array: 20, pointer: 40, object: 61, any: 62, text: 65 };
/** The `fType` of a member of the objects in a `TClonesArray`, and in a container. */
const IN_COLLECTION = [31, 41];
/** A byte count and a version stand before a container. */
const PREAMBLE = 6;
/** No more is looked into of an object that is not split. */
const UNSPLIT = { depth: 4, objects: 200 };

const itemsOf = <Item>(list: List<Item> | undefined): Item[] => list?.arr.filter((item) => item !== null) ?? [];
const typeOfCode = (code: number): NumberType | undefined => TYPES.find(([, codes]) => codes.includes(code))?.[0];
const typeOfName = (name = ''): NumberType | undefined => TYPES.find(([, , names]) => names.test(name))?.[0];
const isText = (type = ''): boolean => /^(string|TString)$/.test(type);
const itemTypeOf = (type = ''): string | undefined =>
  /^(?:vector|list|deque|set|ROOT::VecOps::RVec|ROOT::RVec)<(.*?) ?>$/.exec(type)?.[1];

function typeOfLeaf({ _typename, fIsUnsigned, fTitle }: Leaf): NumberType | undefined {
  // Without a range, this one is a plain float.
  if (_typename === 'TLeafD32' && !fTitle.includes(',')) return Float32Array;
  const letter = _typename.replace('TLeaf', '');
  return TYPES.find(([, , , letters]) => letters.split(' ').includes(fIsUnsigned ? letter.toLowerCase() : letter))?.[0];
}

function byEntry(name: string, isList: boolean, decode: (entry: Uint8Array) => Cell | ArrayLike<Cell>): Decoder {
  return {
    name,
    isList,
    decode: ({ bytes, count, startOf }) =>
      Array.from({ length: count }, (_, i) => {
        const [start, end] = [startOf(i), startOf(i + 1)];
        if (!(start >= 0 && start <= end && end <= bytes.length)) throw new Error('an entry lies outside its basket');
        return decode(bytes.subarray(start, end));
      }),
  };
}

function numbers(name: string, isList: boolean, type: NumberType, skipped = 0): Decoder {
  const width = type.BYTES_PER_ELEMENT;
  if (isList) return byEntry(name, true, (entry) => bigEndian(type, entry, skipped, (entry.length - skipped) / width));
  const decode = ({ bytes, count, startOf }: Run): Values => {
    if (startOf(count) - startOf(0) !== count * width) throw new Error('an entry is not of the size of its type');
    return bigEndian(type, bytes, startOf(0), count);
  };
  return { name, isList, decode };
}

function textAt(buffer: TBuffer): string {
  return new TextDecoder().decode(Uint8Array.from(buffer.readTString(), (letter) => letter.charCodeAt(0)));
}

function numbersAt(buffer: TBuffer, type: NumberType, count: number): ArrayLike<Cell> {
  const values = bigEndian(type, bytesOf(buffer.arr), buffer.o, count);
  buffer.shift(values.byteLength);
  return values;
}

/** Reads items from `start` to the end of an entry. */
function allOf<Item>(entry: Uint8Array, start: number, read: (buffer: TBuffer) => Item, file?: File): Item[] {
  const items: Item[] = [];
  for (const buffer = new TBuffer(viewOf(entry), start, file); buffer.remain() > 0; ) {
    const before = buffer.o;
    items.push(read(buffer));
    if (!(buffer.o > before)) throw new Error('a list has no end');
  }
  return items;
}

/** For a container of numbers or texts: reads its count, and then its items. */
function readerOfList(container: string | undefined): ((buffer: TBuffer) => ArrayLike<Cell>) | undefined {
  const item = itemTypeOf(container);
  const type = typeOfName(item);
  if (!type && !isText(item)) return undefined;
  return (buffer) => {
    const count = buffer.ntou4();
    if (count > buffer.remain()) throw new Error('a list is longer than its entry');
    return type ? numbersAt(buffer, type, count) : Array.from({ length: count }, () => textAt(buffer));
  };
}

/** Lists that follow each other in an entry, from `start` on. */
function nested(name: string, container: string | undefined, start: number): Decoder[] {
  const read = readerOfList(container);
  if (!read) return [];
  return [
    byEntry(name, true, (entry) => joined(allOf(entry, start, read))),
    byEntry(name + SIZES, true, (entry) => allOf(entry, start, read).map(({ length }) => length)),
  ];
}

/** @param prefix of the leaves' names, where there are several. */
function ofLeaves(name: string, prefix: string, leaves: Leaf[]): Decoder[] {
  const types = leaves.map(typeOfLeaf);
  const isWord = ({ _typename }: Leaf): boolean => _typename === 'TLeafC';
  const isList = (leaf: Leaf): boolean => !isWord(leaf) && (leaf.fLen > 1 || Boolean(leaf.fLeafCount));
  if (leaves.length === 1 && types[0]) return [numbers(name, isList(leaves[0]), types[0])];
  // A leaf's place follows from those before it, so they must all be known.
  const unknown = leaves.findIndex(
    (leaf, i) => !isWord(leaf) && (!types[i] || (leaf.fLeafCount && !leaves.includes(leaf.fLeafCount))),
  );
  return leaves.slice(0, unknown < 0 ? undefined : unknown).map((wanted, last) =>
    byEntry(leaves.length > 1 ? prefix + wanted.fName : name, isList(wanted), (entry) => {
      const [buffer, read] = [new TBuffer(viewOf(entry), 0), [] as ArrayLike<Cell>[]];
      for (const [i, { fLen, fLeafCount }] of leaves.slice(0, last + 1).entries()) {
        const type = types[i];
        const count = fLen * (fLeafCount ? Number(read[leaves.indexOf(fLeafCount)]?.[0]) : 1);
        // ROOT writes nothing for a lone text that is empty.
        read.push(type ? numbersAt(buffer, type, count) : [entry.length ? textAt(buffer) : '']);
      }
      return isList(wanted) ? read[last] : read[last][0];
    }),
  );
}

/** The numbers within a class, each by the names that lead to it. */
function pathsIn(file: File, type: string, depth = 0, met = { count: 0 }): string[][] {
  if (depth > UNSPLIT.depth || met.count++ > UNSPLIT.objects || type === 'TObject') return [];
  return itemsOf(file.findStreamerInfo(type)?.fElements).flatMap(({ fName, fType, fTypeName }) => {
    if (fTypeName === 'BASE') return pathsIn(file, fName, depth + 1, met);
    if (fType === CODE.object || fType === CODE.any)
      return pathsIn(file, fTypeName, depth + 1, met).map((path) => [fName, ...path]);
    return typeOfCode(fType) || fType === CODE.double32 ? [[fName]] : [];
  });
}

type Streamer = (buffer: TBuffer) => unknown;

function streamerOf(element: StreamerElement, file: File): Streamer {
  const member = createMemberStreamer(element, file);
  return (buffer) => {
    const holder: Record<string, unknown> = {};
    member.func(buffer, holder);
    return holder[member.name];
  };
}

/** For a branch of one whole object. */
function streamerOfBranch(
  { _typename, fClassName = '', fClassVersion, fCheckSum, fType, fLeaves }: Branch,
  file: File,
): Streamer {
  return (buffer) => {
    // These start with their version, as the class streams itself.
    if (_typename === 'TBranchObject' || fType < 0) {
      if (fLeaves.arr[0]?.fVirtual) buffer.shift(buffer.ntou1() + 1);
      return buffer.classStreamer({}, fClassName);
    }
    const whole = {};
    for (const member of file.getStreamer(fClassName, { val: fClassVersion, checksum: fCheckSum }) ?? [])
      member.func(buffer, whole);
    return whole;
  };
}

function cellsAt(value: unknown, path: string[]): Cell[] {
  if (Array.isArray(value)) return value.flatMap((item) => cellsAt(item, path));
  if (path.length) return cellsAt((value as Record<string, unknown> | undefined)?.[path[0]], path.slice(1));
  return ArrayBuffer.isView(value) ? Array.from(value as Float32Array) : [(value ?? null) as Cell];
}

/** What only a streamer can read: objects that are not split, and floats of fewer bits. */
function streamed(name: string, isList: boolean, read: Streamer, file: File, paths: string[][]): Decoder[] {
  return paths.map((path) =>
    byEntry([name, ...path].join('.'), isList, (entry) => {
      const cells = cellsAt(allOf(entry, 0, read, file), path);
      return isList ? cells : (cells[0] ?? null);
    }),
  );
}

function ofElement(name: string, branch: Branch, file: File): Decoder[] {
  const { fClassName = '', fClassVersion, fCheckSum, fID = -1, fType, fStreamerType: code } = branch;
  const isMany = IN_COLLECTION.includes(fType);
  const type = fID >= 0 && code < CODE.pointer + CODE.array ? typeOfCode(code % CODE.array) : undefined;
  // A byte says whether a counted array is there.
  if (type && code > CODE.pointer) return isMany ? [] : [numbers(name, true, type, 1)];
  if (type) return [numbers(name, isMany || code > CODE.array, type)];

  const own = name.replace(/.*\./, '');
  const members = fID < 0 ? [] : itemsOf(file.findStreamerInfo(fClassName, fClassVersion, fCheckSum)?.fElements);
  const element = members.find(({ fName }) => fName === own);
  const typeName = (fID < 0 ? fClassName : element?.fTypeName)?.replaceAll('std::', '');
  if (isText(typeName)) {
    const start = fID < 0 || code === CODE.text ? 0 : PREAMBLE;
    return [byEntry(name, isMany, (entry) => (isMany ? allOf(entry, start, textAt) : allOf(entry, start, textAt)[0]))];
  }
  if (itemTypeOf(typeName)) {
    if (isMany) return nested(name, typeName, PREAMBLE);
    const read = readerOfList(typeName);
    if (read) return [byEntry(name, true, (entry) => read(new TBuffer(viewOf(entry), PREAMBLE)))];
    const paths = pathsIn(file, itemTypeOf(typeName) ?? '');
    if (!paths.length) return nested(name, itemTypeOf(typeName), PREAMBLE + 4);
    return streamed(
      name,
      true,
      streamerOf(element ?? createStreamerElement(name, fClassName, file), file),
      file,
      paths,
    );
  }
  if (fID < 0) return streamed(name, false, streamerOfBranch(branch, file), file, pathsIn(file, fClassName));
  if (!element) return [];
  if (code === CODE.object || code === CODE.any)
    return streamed(name, isMany, streamerOf(element, file), file, pathsIn(file, element.fTypeName));
  if (code >= CODE.pointer || ![CODE.double32, CODE.float16].includes(code % CODE.array)) return [];
  return streamed(name, isMany || code > CODE.array, streamerOf(element, file), file, [[]]);
}

/** By name, which is the branch's without an array's dimensions. */
export function columnsOf(branches: List<Branch>, file: File): Map<string, BranchColumn> {
  const columns = new Map<string, BranchColumn>();
  const seen = new Set<Branch>();
  const visit = (branch: Branch, top: string): void => {
    if (seen.has(branch)) return;
    seen.add(branch);
    const children = itemsOf(branch.fBranches);
    for (const child of children) visit(child, top);
    if (children.length) return;
    const name = branch.fName.replace(/\[.*/, '');
    // Geant4 writes an ntuple by rows as a single branch, whose name says nothing.
    const prefix = branches.arr.length > 1 ? `${name}.` : '';
    const isElement = branch._typename !== 'TBranch';
    for (const column of isElement ? ofElement(name, branch, file) : ofLeaves(name, prefix, itemsOf(branch.fLeaves))) {
      // Two objects of one class give their members the same names, unless their own end in a point.
      const unique = columns.has(column.name) ? `${top}.${column.name}` : column.name;
      columns.set(unique, { ...column, name: unique, branch });
    }
  };
  for (const branch of itemsOf(branches)) visit(branch, branch.fName);
  return columns;
}
