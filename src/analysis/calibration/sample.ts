// Tracks the events that a calibration learns from.
import { fitInBatch, joinEvents } from '../../engine/batch.ts';
import { defaultsOf, parametersOf, passesOf } from '../../engine/chain.ts';
import type { Values } from '../../engine/parameter.ts';
import { isLooser } from '../../engine/pass-cuts.ts';
import { TRACKS, type Track } from '../../engine/product.ts';
import { fittedHits, isFitted } from '../../engine/result.ts';
import type { Detector } from '../../event/detector.ts';
import type { CollisionEvent, Hits, Measurements } from '../../event/event.ts';
import { experimentFor, runnerOf } from '../../experiments/registry.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { joinResiduals, type LayerResiduals, residualsOf } from './residuals.ts';

/** Beyond these, more events teach little. */
const ENOUGH = { hits: 30_000, events: 300 };
/** A sample with this many hits has tracks to spare, and the soft and displaced ones, which take longest, are not sought. */
const LARGE = 10_000;
const CLEAN_SCORE = 10;
const QUICK = { 'links.minPt': 0.4, 'links.maxD0': 1 };

export type SampleEvent = Pick<CollisionEvent, 'experiment' | 'detector' | 'measurements'>;

export interface Tracked {
  /** `isClean` is set for those of a pass that asks for long odds against an accident. */
  tracks: { track: Track; hits: Hits; isClean: boolean }[];
  layers: LayerResiduals[];
}

const hitsOf = (events: SampleEvent[]): number =>
  events.reduce((sum, { measurements }) => sum + measurements.hits.count, 0);

export function enoughFor(events: SampleEvent[]): boolean {
  return events.length >= ENOUGH.events || hitsOf(events) >= ENOUGH.hits;
}

/** The user's changes, without those that only leave tracks out, so that the detector does not depend on them. */
export function changesOf(event: SampleEvent, values: Values): Values {
  const { chain } = experimentFor(event);
  // A stage that is switched on in place of others finds fewer tracks, and none that are known to be clean.
  const parameters = parametersOf(chain.filter((item) => !('runsWhen' in item)));
  return Object.fromEntries(
    Object.entries(values).filter(([key, value]) => {
      const parameter = parameters.get(key);
      if (!parameter || value === parameter.default || key.endsWith('.scatteringScale')) return false;
      return parameter.kind !== 'number' || !parameter.cut || isLooser(parameter, Number(value), parameter.default);
    }),
  );
}

export class Sample {
  private isQuick: boolean;

  constructor(
    private readonly gpu: Gpu,
    readonly events: SampleEvent[],
    private readonly changes: Values,
    private readonly signal?: AbortSignal,
  ) {
    this.isQuick = hitsOf(events) >= LARGE;
  }

  async track(detector: Detector): Promise<Tracked> {
    const { experiment } = this.events[0];
    const { chain } = experimentFor({ experiment, detector });
    const values: Values = { ...defaultsOf(chain), ...(this.isQuick && QUICK), ...this.changes };
    const areClean = passesOf(chain).map(({ name }) => Number(values[`${name}.minScore`]) >= CLEAN_SCORE);
    const batches: Measurements[][] = [];
    for (const {
      measurements: { hits },
    } of this.events.filter(({ measurements }) => measurements.hits.count)) {
      const last = batches.at(-1);
      if (last && fitInBatch(chain, detector, [...last, { hits }])) last.push({ hits });
      else batches.push([{ hits }]);
    }
    const [tracks, layers]: [Tracked['tracks'], LayerResiduals[][]] = [[], []];
    for (const batch of batches) {
      const event = { experiment, detector, measurements: joinEvents(batch) };
      const runner = runnerOf(this.gpu, event);
      const result = await runner.run(values, { signal: this.signal, upTo: TRACKS }).finally(() => runner.release());
      for (const track of result.tracks.filter(isFitted))
        tracks.push({
          track: { ...track, hits: fittedHits(track) },
          hits: event.measurements.hits,
          isClean: areClean[track.passIndex],
        });
      layers.push(residualsOf(event, result));
    }
    if (!this.isQuick || 100 * tracks.length > Math.min(hitsOf(this.events), ENOUGH.hits))
      return { tracks, layers: joinResiduals(layers) };
    this.isQuick = false;
    return this.track(detector);
  }
}
