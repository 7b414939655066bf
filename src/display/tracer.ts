// Turns products into strokes on the GPU, with one routine for each kind of product.

import traceChains from '../../shaders/display/trace_chains.wgsl';
import traceCurves from '../../shaders/display/trace_curves.wgsl';
import traceHits from '../../shaders/display/trace_hits.wgsl';
import traceTracks from '../../shaders/display/trace_tracks.wgsl';
import traceVertices from '../../shaders/display/trace_vertices.wgsl';
import { DETECTOR, HITS, type Kind, LEVELS, type Product, TIMES, VERTICES } from '../engine/product.ts';
import {
  type CountedOutput,
  isFitted,
  outputsOf,
  type Reconstruction,
  type Result,
  type StepResult,
} from '../engine/result.ts';
import type { Stage } from '../engine/stage.ts';
import { type Truth, timeSpanOf } from '../event/event.ts';
import { countTo } from '../event/lists.ts';
import { familyOf } from '../families/family.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type ArrayLayout, memberOf, packAll, type Quad, quadOf, type StructLayout, sizeOf } from '../gpu/layout.ts';
import { type List, Memory, type Store } from '../gpu/memory.ts';
import { type Bindings, Program } from '../gpu/program.ts';
import { Queue } from '../gpu/queue.ts';
import type { BindingsOf, Shader } from '../gpu/shader.ts';
import { isAt } from './moment.ts';
import { category, type Meaning, meanings, packColour, rampColour } from './palette.ts';
import { drawnProductOf, layerNameOf } from './settings.ts';
import { type DrawnLayer, STROKE, STYLE, Strokes, tagOf } from './strokes.ts';
import { crowdOpacity, type Look, type Style, styleTracks, styleVertices } from './styles.ts';

/** The most strokes in a layer of lines. A software adapter draws about half a million triangles a second. */
const BUDGET = { hardware: 300_000, software: 36_000 };
const HITS_PER_STROKE = 4;
const FEW_HITS = 1000;
export const LEVEL_COLOURS = 6;
const KEYS: Partial<Record<Kind, Meaning>> = { links: 'links', tracklets: 'tracklets', candidates: 'candidates' };

export type Traceable = Reconstruction & Pick<Result, 'inputs' | 'steps'>;

interface Job {
  program: Program;
  run: Traceable;
  look: Look & { truth?: Truth };
  stage: Stage;
  product: Product;
  /** What every kernel binds. */
  shared: Record<'strokes' | 'hits' | 'detector' | 'times', List | Store> &
    Pick<BindingsOf<typeof traceHits>, 'moment'>;
  budget: number;
}

type Traced = Pick<DrawnLayer, 'shown' | 'total' | 'refOf'> & { strokes: number };

const rows = (colours: number[]): Quad[] => [quadOf(colours), quadOf(colours.slice(4))];

export function hitLook({ display, palette, hits, moment }: Look): { colour: number; width: number } {
  const count = moment ? countTo(hits.count).filter((hit) => isAt(moment, hits, hit)).length : hits.count;
  return {
    colour: packColour(palette.hit, (count > FEW_HITS ? 0.6 : 0.9) * crowdOpacity(display, count, 5000)),
    width: count > 30_000 ? 1.75 : count > FEW_HITS ? 2.5 : count > FEW_HITS / 5 ? 3.25 : 5,
  };
}

function hits({ program, look, shared, budget }: Job): Traced {
  const total = look.hits.count;
  const every = Math.ceil(total / budget) || 1;
  const shown = Math.ceil(total / every);
  const { colour, width } = hitLook(look);
  program.run(traceHits, shown, { ...shared, sampling: { every, colour, tag: tagOf(width) } });
  return { shown, total, strokes: shown, refOf: (object) => ({ kind: 'hit', index: object * every }) };
}

function curves({ program, run, look: { palette, display }, stage, product, shared, budget }: Job): Traced {
  const outputs = run.steps.flatMap(({ plan, outputs: own }) =>
    plan.stage === stage ? own.filter((output) => output.product === product) : [],
  );
  const perCurve = (memberOf(product.layout, 'points').layout as ArrayLayout).length - 1;
  const ramp = countTo(8).map((shade) =>
    packColour(rampColour(palette, shade / 7), (0.2 + 0.04 * shade) * display.opacity),
  );
  let shown = 0;
  for (const { list, count } of outputs) {
    const room = Math.min(count, Math.floor(budget / perCurve) - shown);
    program.run(traceCurves, room, {
      ...shared,
      curves: list,
      sampling: { colours: rows(ramp), first: shown, tag: tagOf(1) },
    });
    shown += room;
  }
  return { shown, total: outputs.reduce((sum, { count }) => sum + count, 0), strokes: shown * perCurve };
}

export class Tracer {
  private readonly memory: Memory;
  private readonly queue: Queue;

  constructor(readonly gpu: Gpu) {
    this.memory = new Memory(gpu);
    this.queue = new Queue(gpu, this.memory);
  }

  /** A layer's buffer has a fixed size, so whatever draws from it never needs a new one. */
  async trace(
    stage: Stage,
    run: Traceable,
    look: Job['look'],
    product = drawnProductOf(stage),
  ): Promise<DrawnLayer | undefined> {
    const name = layerNameOf(stage, product);
    const [[hitList], [times]] = [HITS, TIMES].map((given) => outputsOf(run, given));
    const isWriter = ({ plan }: StepResult): boolean => plan.stage === stage;
    if (!product || !outputsOf(run, product).length) return undefined;
    // Another stage may have made the product in its place.
    if (['links', 'tracklets'].includes(product.kind) && !run.steps.some(isWriter)) return undefined;
    const isDots = product.kind === 'hits';
    const budget = BUDGET[this.gpu.isSoftware ? 'software' : 'hardware'] * (isDots ? HITS_PER_STROKE : 1);
    const list = this.memory.list(`${name} strokes`, STROKE, budget);
    const shared = {
      strokes: list,
      hits: hitList?.list ?? this.memory.store('no hits', 0),
      detector: outputsOf(run, DETECTOR)[0].list,
      times: times?.list ?? this.memory.store('no times', 0),
      moment: { isStream: !!(times && look.moment), start: look.moment?.[0] ?? 0, end: look.moment?.[1] ?? 0 },
    };
    const job = { program: new Program(this.memory), run, look, stage, product, shared, budget };
    const { strokes, ...traced } = isDots
      ? hits(job)
      : product.kind === 'tracks'
        ? this.tracks(job)
        : product.kind === 'vertices'
          ? this.vertices(job)
          : product.kind === 'curves'
            ? curves(job)
            : this.chains(job);
    // The host's copy is for picking.
    const [bytes] = await this.queue.read([{ list, count: strokes }], job.program);
    // Of a stream, only what is at the moment shown counts as drawn.
    const drawn = new Strokes(bytes);
    if (look.moment)
      traced.shown = new Set(countTo(drawn.count).flatMap((i) => (drawn.colour(i) ? drawn.object(i) : []))).size;
    const noun = product.kind === 'vertices' ? stage.title.toLowerCase() : product.name;
    const refOf = product === stage.rejects ? undefined : traced.refOf;
    return {
      ...traced,
      refOf,
      name,
      noun,
      key: product === stage.rejects ? 'unchanged' : KEYS[product.kind],
      isDots,
      strokes: drawn,
      buffer: list.items.buffer,
    };
  }

  private styled<Own extends Bindings>(
    { program, shared }: Job,
    kernel: Shader<NoInfer<Own> & Job['shared'] & { styles: List }>,
    styles: Style[],
    bindings: Own,
  ): Pick<Traced, 'shown' | 'strokes'> {
    const traced = styles.filter(({ path }) => !path);
    const { buffer } = (shared.strokes as List).items;
    for (const { path, colour, tag, firstStroke } of styles) {
      if (!path) continue;
      const strokes = new Strokes();
      strokes.addLine(path, colour, tag);
      this.gpu.device.queue.writeBuffer(buffer, firstStroke * STROKE.size, strokes.bytes);
    }
    program.dispatch(kernel, traced.length, {
      ...shared,
      ...bindings,
      styles: this.memory.upload('styles', STYLE, packAll(STYLE, traced)),
    });
    return { shown: styles.length, strokes: styles.reduce((sum, { strokes }) => sum + strokes, 0) };
  }

  private tracks(job: Job): Traced {
    const { run, look, product, budget } = job;
    // Of two fits, each draws its own tracks, which are numbered alike.
    const own = run.steps
      .find(({ plan }) => plan.stage === job.stage)
      ?.outputs.find((output) => output.product === product);
    const tracks = (own ?? (outputsOf(run, product).at(-1) as CountedOutput)).list;
    const drawn = this.styled(job, traceTracks, styleTracks(look, run, budget), { tracks });
    return { ...drawn, total: run.tracks.filter(isFitted).length, refOf: (index) => ({ kind: 'track', index }) };
  }

  private vertices(job: Job): Traced {
    const { run, look, stage, budget } = job;
    const all = outputsOf(run, VERTICES);
    const own = all.find((output) =>
      run.steps.some(({ plan, outputs }) => plan.stage === stage && outputs.includes(output)),
    );
    if (!own) return { shown: 0, total: 0, strokes: 0 };
    const first = all.slice(0, all.indexOf(own)).reduce((sum, { count }) => sum + count, 0);
    const styles = styleVertices(look, run, first, own.count, budget);
    const drawn = this.styled(job, traceVertices, styles, {
      vertices: own.list,
      errors: { scale: look.display.errorScale },
    });
    return { ...drawn, total: own.count, refOf: (index) => ({ kind: 'vertex', index }) };
  }

  /** The colouring and its colours, as `trace_chains.wgsl` takes them. */
  private chainColours(
    { look, product, stage }: Job,
    passIndex: number,
    opacity: number,
    labels?: List,
    levels?: List,
  ): { colouring: number; colours: Quad[]; keys?: List } {
    const { palette, display } = look;
    const colours = meanings(palette);
    if (product === stage.rejects) return { colouring: 0, colours: rows([packColour(palette.neutral, 0.6 * opacity)]) };
    if (labels) {
      const verdicts = [
        packColour(colours.matched, 4 * opacity),
        packColour(colours.fake, 0.6 * opacity),
        packColour(colours.unjudged, opacity),
      ];
      return { colouring: 1, keys: labels, colours: rows(verdicts) };
    }
    if (levels && display.colourBy === 'level') {
      const ramp = Array.from({ length: 8 }, (_, level) =>
        packColour(rampColour(palette, (level - 1) / (LEVEL_COLOURS - 1)), opacity * Math.max(1, level)),
      );
      return { colouring: 2, keys: levels, colours: rows(ramp) };
    }
    const own = display.colourBy === 'pass' ? category(palette, passIndex) : colours[product.kind as 'links'];
    return { colouring: 0, colours: rows([packColour(own, opacity)]) };
  }

  private chains(job: Job): Traced {
    const { program, run, look, stage, product, shared, budget } = job;
    const steps = run.steps.filter(({ plan }) => plan.stage === stage);
    const outputs = steps.map((step) => step.outputs.find((output) => output.product === product) as CountedOutput);
    const itemHits = (memberOf(product.layout, 'hits').layout as ArrayLayout).length;
    const curvature = (product.layout as StructLayout).members.find(({ name }) => name === 'curvature');
    const pieces = familyOf(look.detector).drawing.isAlongBeam ? 1 : itemHits === 3 ? 3 : curvature ? 6 : 1;
    const perItem = (itemHits - 1) * pieces;
    const total = outputs.reduce((sum, { count }) => sum + count, 0);
    // Each pass rounds its share up, hence the room kept for one more of each.
    const every = Math.ceil(total / (Math.floor(budget / perItem) - outputs.length)) || 1;
    const share = look.moment
      ? Math.min(1, (2 * (look.moment[1] - look.moment[0])) / (timeSpanOf(look.hits)[1] + 1))
      : 1;
    const opacity = 0.85 * crowdOpacity(look.display, ((share * total) / every) * Math.min(itemHits - 1, 8), 2000);
    const labels =
      look.truth && look.display.colourBy === 'truth'
        ? this.memory.upload('labels', 'i32', look.truth.labels.slice().buffer)
        : undefined;
    const starts: { object: number; item: number }[] = [];
    let [shown, items] = [0, 0];
    for (const [i, { list, count }] of outputs.entries()) {
      const { passIndex } = steps[i].plan;
      const next = run.steps[run.steps.indexOf(steps[i]) + 1];
      const levels =
        product.kind === 'tracklets' ? next?.outputs.find((output) => output.product === LEVELS)?.list : undefined;
      const colours = this.chainColours(job, passIndex, opacity, labels, levels);
      const sampling = {
        ...colours,
        every,
        itemWords: sizeOf(product.layout) / 4,
        itemHits,
        pieces,
        curvatureWord: itemHits === 2 && curvature ? curvature.offset / 4 : 0,
        firstObject: shown,
        tag: tagOf(1),
      };
      program.run(traceChains, Math.ceil(count / every), {
        ...shared,
        items: list,
        keys: colours.keys ?? list,
        sampling,
      });
      starts.push({ object: shown, item: items });
      shown += Math.ceil(count / every);
      items += count;
    }
    const refOf: Traced['refOf'] = (object) => {
      const start = starts.findLast((candidate) => candidate.object <= object) ?? starts[0];
      return { kind: 'item', stage: layerNameOf(stage, product), index: start.item + (object - start.object) * every };
    };
    const made = product.total ? outputsOf(run, product.total)[0].count : total;
    return { shown, total: made, strokes: shown * perItem, refOf };
  }
}
