import type { BeamSpot, Detector } from '../event/detector.ts';
import type { Measurements } from '../event/event.ts';
import { packAll } from '../gpu/layout.ts';
import type { List, Memory, Store } from '../gpu/memory.ts';
import { type Bindings, Program, type SettingsOf } from '../gpu/program.ts';
import type { Shader } from '../gpu/shader.ts';
import type { PlannedStep } from './chain.ts';
import type { Hypothesis } from './hypothesis.ts';
import { type Parameter, settingOf, type Values } from './parameter.ts';
import { BEAM, DETECTOR, type Product } from './product.ts';
import type { TrackStory, Window } from './story.ts';

export interface Work {
  operations: number;
  /** Read or written in order. */
  bytes: number;
  /** Words read from scattered places. */
  gathers: number;
  atomics: number;
}

/** `Own` names its parameters, and `Known` the settings that its kernels may read. `defineStage` works out both. */
export interface Stage<Own = string, Known extends string = never> {
  name: string;
  title: string;
  /** One sentence. */
  summary: string;
  /** The stage runs only where all of these exist. The first of each is what its card counts. */
  reads: Product[];
  writes: Product[];
  /** The main ones first. */
  parameters: Parameter<Own>[];
  /** Earlier stages of its pass, whose parameters its kernels read too. */
  inherits?: Stage[];
  /** The keys of other stages' cuts that it applies too. A chain may lack them, so they are `values` and no `settings`. */
  borrows?: string[];
  /** For the one stage whose parameters set the hypothesis. Every stage of the chain then works with it. */
  hypothesisOf?(own: Values): Hypothesis;
  /** How many of them its card shows at first, if not three. */
  mainParameters?: number;
  /** Estimated from the kernels of its default method at high pile-up, for the model of its time. */
  cost?: { perItemIn: Partial<Work>; perItemOut?: Partial<Work> };
  /** The name of its switch, for a stage that is no part of the chain while that is off. */
  runsWhen?: string;
  /** Fetches its kernels, where they are no part of the first visit. The runner awaits it before `encode`. */
  load?(): Promise<unknown>;
  /** For a stage that only some of an experiment's detectors have the layers for. */
  isFor?(detector: Detector): boolean;
  /** Why none of its sliders can matter with this detector, as a sentence. */
  whyIdle?(detector: Detector): string | undefined;
  /** Whether its kernels keep the events of a batch apart. */
  takesBatches?: boolean;
  encode(step: Step<Known>): void;
  /** Without one, the stage is probed by running it again on its own input. */
  probe?: Probe<Known>;
  /**
   * Instead of a probe, for a stage whose kernels say which hits each note is about. A particle is then lost to the cut
   * that none of its own combinations passed. Listed here are the cuts that are also tried at their loosest.
   */
  byParticle?: {
    steering?: string[];
    /** Where a particle needs this many items and not just one. Its worst value of each cut then counts. */
    minItems?: number;
    /** Where it is also asked about a particle that was lost earlier, as each of its pieces was too short. */
    joinsPieces?: boolean;
  };
  /** Instead of `encode`, where the distributions under the sliders need other kernels. It writes no product. */
  survey?(step: Step<Known>): void;
  /** Instead of a probe: for each particle's hits, the ways in which they might have become an item, and why not. */
  explain?(hitsOf: number[][], view: View<Known>): Promise<Failure[][]>;
  /** For a stage that writes `SEEDS`: whether it takes the hits of each layer. */
  layersOf?(detector: Detector, own: Values): boolean[];
  /** For a stage that does what another program does: fetches the way to read and write that program's settings. */
  exchange?(): Promise<Exchange>;
  /** A further product that can be drawn, as a layer of its own. */
  alsoShows?: Product;
  /** What the stage throws away, drawn in grey beside what it keeps. */
  rejects?: Product;
  /** A picture of the stage's work, around the selected hit if there is one. */
  mapAround?(hit: number | undefined, view: View<Known>): Promise<HeatMap | undefined>;
  /** For a Kalman fit: runs its filter again on one of its tracks, and gives the states along it. */
  inspectTrack?(track: number, view: View<Known>): Promise<TrackStory>;
  /** For a stage that writes `LINKS`: the windows in which it sought a hit's partners. */
  inspectHit?(hit: number, view: View<Known>): Promise<Window[]>;
}

/** The names of a stage's own parameters. */
type NamesOf<Of extends Stage> = Of['parameters'][number]['name'];

/** Lets the compiler check the settings of a stage's kernels against its parameters. */
export function defineStage<const Own extends Parameter, Earlier extends Stage = never>(
  stage: Stage<string, NoInfer<Own['name'] | NamesOf<Earlier>>> & { parameters: Own[]; inherits?: Earlier[] },
): Stage<Own['name']> {
  return stage as Stage<Own['name']>;
}

/** A step that has the settings of these kernels, and any `More`. */
export type StepFor<Kernels, More extends string = never> = Step<SettingsOf<Kernels> | More>;

/** Measures a stage's cuts on combinations of hits that the host chose, to learn why they failed. */
interface Probe<Known extends string> {
  subject: Product;
  /** Cuts that are one condition seen two ways, so that loosening either is enough. */
  alternatives?: string[][];
  /** Cuts that change what is built, and do not just judge it. They are also tried at their loosest. */
  steering?: string[];
  /** Runs one thread a subject. Returns what each became, if that has other hits than the subject. */
  encode(step: Step<Known>, subjects: List): List | undefined;
}

/** Its values are those of a whole chain, by `stage.parameter`. */
export interface Exchange {
  /** The program, with its version. */
  program: string;
  parse(file: string, text: string, warn?: (text: string) => void): Promise<Values>;
  writeJson(values: Values, detector: Detector): string;
  writePython(values: Values, detector: Detector): string;
}

/** What stood in the way of one combination of a particle's hits. */
export interface Failure {
  /** What each cut saw, by its name. */
  values: Record<string, number>;
  /** What is no such cut, each in words and with the name of the parameter that governs it. */
  obstacles: { title: string; parameter: string }[];
  /** In words, what it means to fail some of the cuts. */
  titles?: Record<string, string>;
  /** Of two failures, the one that got further is the reason. */
  progress: number;
}

/** A finished run, as a stage may look back on it. */
export interface View<Known extends string = never> {
  detector: Detector;
  measurements: Measurements;
  values: Values;
  /** The middle of what is shown of a stream. */
  time?: number;
  /** Runs more kernels on what the step read, and gives the list that they fill. */
  compute(encode: (step: Step<Known>) => List): Promise<ArrayBuffer>;
  /** A product as the step left it. Empty if there is none. */
  read(product: Product): Promise<ArrayBuffer>;
  /** What the step itself wrote, for `compute` to bind. */
  written(product: Product): List;
}

export interface HeatMap {
  title: string;
  x: Axis & { bins: number };
  y: Axis & { bins: number };
  /** x varies fastest. */
  heights: Float32Array;
  /** Otherwise the colour follows the root of the height. */
  isLinear?: boolean;
  /** Points to ring, and the hits that each stands for. */
  marks: { x: number; y: number; hits: number[] }[];
  /** What a hit votes for. */
  curvesOf?: (hit: number) => [number, number][][];
}

/** The bins of a histogram product. */
export interface Axis {
  label: string;
  low: number;
  binWidth: number;
}

export interface Output {
  product: Product;
  list: List;
  axis?: Axis;
}

/** What to say where a kernel's fixed room was too small. */
export interface ExcessWarning {
  words: (count: number) => string;
  /** Set where a few of the longest tracks do this in any event, and are found all the same. They get only a note. */
  isUsual?: boolean;
}

/** An event that was cut to a region of interest brings kernels of its own, to run at the end of each step. */
export interface Narrowed extends Measurements {
  narrow?(step: Step): void;
}

/** What the steps of one run share. */
export interface Context {
  memory: Memory;
  detector: Detector;
  measurements: Measurements;
  /** Everything written so far, in order. */
  outputs: Output[];
  /** Capacities that earlier runs found necessary, by list name. */
  capacities: Map<string, number>;
}

/**
 * One stage in one pass. It records the stage's kernels, and gives them `settings`, `detector`, `beams` and `hypothesis`
 * unasked.
 */
export class Step<Known extends string = never> extends Program {
  readonly outputs: Output[] = [];
  /** Lists that may overflow, in the order in which they are filled. */
  readonly growable: List[] = [];
  /** The counters of `excess`. Each is a list with no items, whose tally the kernels add to. */
  readonly counters = new Map<ExcessWarning, List>();
  readonly values: Values;
  /** The values as a kernel takes them. */
  readonly settings: Record<Known | 'passIndex', number>;
  readonly detector: Detector;
  readonly measurements: Measurements;
  /** As the event or its detector gives it. Kernels see any beam line that an earlier stage found. */
  readonly beamSpot: BeamSpot;
  /** More than one in a batch. */
  readonly eventCount: number;
  private readonly earlier: Output[];

  constructor(
    readonly plan: PlannedStep,
    private readonly context: Context,
    /** Whose memory it writes to. */
    private readonly owner = plan.id,
  ) {
    super(context.memory);
    this.values = plan.values;
    this.detector = context.detector;
    this.measurements = context.measurements;
    this.beamSpot = context.measurements.beamSpot ?? context.detector.beamSpot;
    this.eventCount = context.measurements.batch?.length ?? 1;
    this.earlier = [...context.outputs];
    const settings: Record<string, number> = { passIndex: plan.passIndex };
    for (const [name, value] of Object.entries(plan.values))
      settings[name] = settingOf(plan.declared.get(name)?.parameter, value);
    this.settings = settings as typeof this.settings;
  }

  override dispatch(kernel: Shader, over: List | number, bindings: Bindings): void {
    const [detector, beams] = [DETECTOR, BEAM].map(
      (given) => (this.context.outputs.findLast(({ product }) => product === given) as Output).list,
    );
    super.dispatch(kernel, over, {
      settings: this.settings,
      detector,
      beams,
      hypothesis: this.plan.hypothesis,
      ...bindings,
    });
  }

  /** What each earlier step wrote of this product. */
  readAll(product: Product): List[] {
    return this.earlier.filter((output) => output.product === product).map(({ list }) => list);
  }

  /** The product as the latest step to write it left it. */
  read(product: Product): List {
    const list = this.readAll(product).at(-1);
    if (!list) throw new Error(`${this.plan.id} reads ${product.name}, which no earlier stage writes`);
    return list;
  }

  /** A list whose length the GPU decides. If `guess` is too small, the runner grows it and repeats the step. */
  write(product: Product, guess: number): List {
    return this.publish({ product, list: this.grow(product, guess) });
  }

  /** Like `write`, for a list that only this step uses. */
  grow({ name, layout }: Product, guess: number): List {
    const label = `${this.plan.id} ${name}`;
    const capacity = Math.max(Math.ceil(guess), this.context.capacities.get(label) ?? 0, 1);
    const list = this.memory.list(`${this.owner} ${name}`, layout, Math.min(capacity, this.memory.limit(layout)));
    this.growable.push(list);
    return list;
  }

  /** What a kernel that uses `shaders/gpu/excess.wgsl` binds. The counts of all steps with this `warning` are summed. */
  excess(warning: ExcessWarning): Store {
    const list = this.counters.get(warning) ?? this.memory.each(`${this.owner} excess ${this.counters.size}`, 'u32', 0);
    this.counters.set(warning, list);
    return list.tally;
  }

  /** A list with one item for each of `over`. */
  writeEach(product: Product, over: List | number, axis?: Axis): List {
    return this.publish({
      product,
      list: this.memory.each(`${this.owner} ${product.name}`, product.layout, over),
      axis,
    });
  }

  /** A list that the host fills. */
  upload<Item>(product: Product<Item>, items: NoInfer<Item>[]): List {
    const bytes = packAll(product.layout, items);
    return this.publish({
      product,
      list: this.memory.upload(`${this.owner} ${product.name}`, product.layout, bytes),
    });
  }

  private publish(output: Output): List {
    if (!this.plan.stage.writes.includes(output.product)) {
      throw new Error(`${this.plan.id} does not declare that it writes ${output.product.name}`);
    }
    this.outputs.push(output);
    this.context.outputs.push(output);
    return output.list;
  }
}
