import strokeLibrary from '../../shaders/display/stroke.wgsl';
import type { ForeignTrack, ForeignVertex } from '../event/foreign.ts';
import type { Vector } from '../event/units.ts';
import { memberOf } from '../gpu/layout.ts';
import type { Meaning } from './palette.ts';

export const { Stroke: STROKE, Style: STYLE } = strokeLibrary.structs;
const STROKE_WORDS = STROKE.size / 4;
const [A, COLOUR, B, TAG] = ['a', 'colour', 'b', 'tag'].map((name) => memberOf(STROKE, name).offset / 4);

export function tagOf(width: number, object = 0): number {
  return ((Math.round(4 * width) << 24) | object) >>> 0;
}

/** Strokes on the host, laid out as on the GPU: see `shaders/display/stroke.wgsl`. */
export class Strokes {
  private floats: Float32Array<ArrayBuffer>;
  private words: Uint32Array<ArrayBuffer>;
  count: number;

  constructor(bytes = new ArrayBuffer(0)) {
    this.floats = new Float32Array(bytes);
    this.words = new Uint32Array(bytes);
    this.count = this.words.length / STROKE_WORDS;
  }

  add(a: Vector, b: Vector, colour: number, tag: number): void {
    const at = STROKE_WORDS * this.count++;
    if (at === this.words.length) {
      const grown = new Uint32Array(2 * at + 64 * STROKE_WORDS);
      grown.set(this.words);
      [this.words, this.floats] = [grown, new Float32Array(grown.buffer)];
    }
    this.floats.set(a, at + A);
    this.floats.set(b, at + B);
    this.words[at + COLOUR] = colour;
    this.words[at + TAG] = tag;
  }

  addLine(points: Vector[], colour: number, tag: number): void {
    for (let i = 1; i < points.length; i++) this.add(points[i - 1], points[i], colour, tag);
  }

  get bytes(): Uint32Array<ArrayBuffer> {
    return this.words.subarray(0, STROKE_WORDS * this.count);
  }

  end(stroke: number, which: 'a' | 'b'): Vector {
    const at = STROKE_WORDS * stroke + (which === 'a' ? A : B);
    return [this.floats[at], this.floats[at + 1], this.floats[at + 2]];
  }

  colour(stroke: number): number {
    return this.words[STROKE_WORDS * stroke + COLOUR];
  }

  width(stroke: number): number {
    return (this.words[STROKE_WORDS * stroke + TAG] >>> 24) / 4;
  }

  object(stroke: number): number {
    return this.words[STROKE_WORDS * stroke + TAG] & 0xffffff;
  }
}

/** Another program's track or vertex. It carries all that is shown of it, as no run knows of it. */
export interface ForeignRef {
  kind: 'foreign';
  index: number;
  collection: string;
  item: ForeignTrack | ForeignVertex;
  line: Vector[];
  hits: number[];
}

/** Something that can be selected. Links, tracklets and candidates are counted through all passes of their stage. */
export type Ref =
  | { kind: 'hit' | 'track' | 'vertex' | 'particle'; index: number }
  | { kind: 'item'; stage: string; index: number }
  | ForeignRef;

export function isSameRef(a: Ref | undefined, b: Ref | undefined): boolean {
  const ownerOf = (ref?: Ref): unknown => (ref?.kind === 'item' ? ref.stage : ref?.kind === 'foreign' && ref.item);
  return a?.kind === b?.kind && a?.index === b?.index && ownerOf(a) === ownerOf(b);
}

export interface DrawnLayer {
  name: string;
  /** What its objects are called. */
  noun: string;
  /** The colour beside it in the legend. */
  key?: Meaning;
  /** Where it shows another program's collection. */
  collection?: { name: string; colour: string };
  strokes: Strokes;
  /** The same strokes, where a kernel made them. They are then drawn from there. */
  buffer?: GPUBuffer;
  /** If every stroke is a marker, which takes one triangle instead of two. */
  isDots: boolean;
  shown: number;
  total: number;
  /** Absent where nothing can be picked. */
  refOf?: (object: number) => Ref;
}
