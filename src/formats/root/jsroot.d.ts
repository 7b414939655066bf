// The parts of jsroot that are used, with the exports that `tools/lean-jsroot.ts` adds. The names are ROOT's.
declare module 'jsroot/io' {
  export interface List<Item> {
    arr: (Item | null)[];
  }

  export interface Key {
    fName: string;
    fClassName: string;
    fCycle: number;
    fNbytes: number;
    fObjlen: number;
    fKeylen: number;
    fSeekKey: number;
  }

  export interface Directory {
    fKeys: Key[];
    fSeekKeys: number;
  }

  export interface StreamerElement {
    fName: string;
    fType: number;
    fTypeName: string;
  }

  export interface MemberStreamer {
    name: string;
    func(buffer: TBuffer, into: Record<string, unknown>): void;
  }

  export interface File extends Directory {
    readObjBuffer(key: Key): Promise<TBuffer>;
    getStreamer(name: string, version: { val: number; checksum: number }): MemberStreamer[] | null;
    findStreamerInfo(name: string, version?: number, checksum?: number): { fElements?: List<StreamerElement> } | null;
  }

  export interface Leaf {
    _typename: string;
    fName: string;
    fTitle: string;
    fLen: number;
    fIsUnsigned: boolean;
    fLeafCount: Leaf | null;
    /** Whether each entry starts with its class's name. */
    fVirtual?: boolean;
  }

  export interface Basket extends Key {
    fNevBuf: number;
    fLast: number;
    fEntryOffset?: Int32Array;
    /** The data of a basket that is stored within its tree. */
    fBufferRef?: TBuffer;
  }

  /** The members from `fClassName` on are those of a `TBranchElement`. */
  export interface Branch {
    _typename: string;
    fName: string;
    fEntries: number;
    fFileName: string;
    fBranches: List<Branch>;
    fLeaves: List<Leaf>;
    fBaskets: List<Basket>;
    fWriteBasket: number;
    fBasketEntry: ArrayLike<number>;
    fBasketSeek: ArrayLike<number>;
    fBasketBytes: ArrayLike<number>;
    fClassName?: string;
    fClassVersion: number;
    fCheckSum: number;
    fID?: number;
    fType: number;
    fStreamerType: number;
  }

  export interface Tree {
    fEntries: number;
    fBranches: List<Branch>;
  }

  export class TBuffer {
    constructor(view: DataView, position: number, file?: File);
    arr: DataView;
    o: number;
    remain(): number;
    shift(bytes: number): void;
    ntou1(): number;
    ntou4(): number;
    mapObject(tag: number, stored: object): void;
    readTString(): string;
    classStreamer<Stored>(into: object, className: string): Stored;
  }

  export class TDirectory {
    constructor(file: File);
    readKeys(buffer: TBuffer): Promise<Directory>;
  }

  export class FileProxy {
    openFile(): Promise<boolean>;
    readBuffer(start: number, length: number): Promise<DataView>;
  }

  export function openFile(proxy: FileProxy): Promise<File>;
  export function createStreamerElement(name: string, type: string, file: File): StreamerElement;
  export function createMemberStreamer(element: StreamerElement, file: File): MemberStreamer;
  export function setUnzip(unzip: (packed: DataView, length: number) => Promise<DataView>): void;
  export function LZ4_uncompress(packed: Uint8Array, into: Uint8Array): number;
}

declare module 'jsroot/rntuple' {
  export interface Locator {
    offset: bigint;
    size: number;
  }

  export interface FieldDescriptor {
    fieldName: string;
    typeName: string;
    parentFieldId: number;
    structRole: number;
    arraySize: bigint | null;
  }

  export interface ColumnDescriptor {
    index: number;
    fieldId: number;
    coltype: number;
    bitsOnStorage: number;
    representationIndex: number;
    firstElementIndex: bigint | null;
    minValue: number | null;
    maxValue: number | null;
  }

  export interface PageList {
    pages: { numElements: bigint; locator: Locator }[];
    elementOffset: bigint;
    isSuppressed: boolean;
  }

  export interface Descriptor {
    fieldDescriptors: FieldDescriptor[];
    columnDescriptors: ColumnDescriptor[];
    aliasColumns: { physicalColumnId: number; fieldId: number }[];
    clusterGroups?: { pageListLocator: Locator; pageListLength: bigint }[];
    /** These two are of the page list that was last read. */
    clusterSummaries: { firstEntry: bigint; numEntries: number }[];
    pageLocations: PageList[][];
    deserializePageList(view: DataView): void;
  }

  export interface Anchor extends Record<`f${'Seek' | 'NBytes' | 'Len'}${'Header' | 'Footer'}`, number> {
    $file: unknown;
    builder?: Descriptor;
  }

  export function readHeaderFooter(anchor: Anchor): Promise<Descriptor>;
}
