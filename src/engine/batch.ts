// Small events cost little but their dispatches, so several go through the chain as one. Their hits are laid end to
// end, every kernel keeps to the event of its item, and the results come apart exactly as they would have been alone.

import type { BeamSpot, Detector } from '../event/detector.ts';
import { emptyHits, hitsPerEvent, type Measurements } from '../event/event.ts';
import { type ArrayLayout, memberOf, NONE, sizeOf } from '../gpu/layout.ts';
import { type Chain, isSwitchedOn, runnableStages } from './chain.ts';
import type { Values } from './parameter.ts';
import { BEAM, DETECTOR, HITS } from './product.ts';
import {
  type CountedOutput,
  countIn,
  fitWarnings,
  outputsOf,
  type Result,
  type StepResult,
  tellExcess,
} from './result.ts';
import type { Runner } from './runner.ts';
import { inputsOf } from './upload.ts';

/** Beyond this many hits a batch gains no more, and only takes memory. */
const MAX_HITS = 150_000;
const lengthOf = (member: string): number => (memberOf(DETECTOR.layout, member).layout as ArrayLayout).length;
export const MAX_EVENTS = 4 * lengthOf('eventStarts');

/** Whether these events, which must share the chain and the detector, can be one batch. */
export function fitInBatch(chain: Chain, detector: Detector, events: Measurements[], values: Values = {}): boolean {
  return (
    runnableStages(chain, inputsOf(events[0]), detector).every(
      (stage) => stage.takesBatches || !isSwitchedOn(stage, values),
    ) &&
    events.every((event) => Object.entries(event).every(([name, value]) => name === 'hits' || !value)) &&
    events.every(({ hits }) => !hits.times === !events[0].hits.times) &&
    events.length <= Math.min(MAX_EVENTS, (2 * lengthOf('bins')) / detector.layers.length) &&
    events.reduce((sum, { hits }) => sum + hits.count, 0) <= MAX_HITS
  );
}

export function joinEvents(events: Measurements[]): Measurements {
  if (events.length === 1) return events[0];
  const batch = events.map(({ hits }) => hits.count);
  const hits = emptyHits(batch.reduce((sum, count) => sum + count));
  if (events[0].hits.times) hits.times = new Float32Array(hits.count);
  let start = 0;
  for (const { hits: own } of events) {
    hits.positions.set(own.positions, 3 * start);
    hits.layers.set(own.layers, start);
    hits.times?.set(own.times ?? [], start);
    start += own.count;
  }
  return { hits, batch };
}

/** How many of an output's items are each event's. An item says so by its `event`, or by a hit that it names. */
async function countByEvent(runner: Runner, output: CountedOutput, eventOfHit: Uint8Array): Promise<number[]> {
  const sizes = hitsPerEvent(runner.measurements);
  if (output.product === HITS) return sizes;
  if (output.product === BEAM) return sizes.map(() => 1);
  const counts = sizes.map(() => 0);
  const { layout } = output.product;
  const members = typeof layout === 'object' && 'members' in layout ? layout.members : [];
  const member = members.find(({ name }) => ['event', 'hits', 'tag'].includes(name));
  if (!member) return counts;
  const words = new Uint32Array((await runner.queue.read([output]))[0]);
  const stride = sizeOf(layout) / 4;
  for (let at = member.offset / 4; at < words.length; at += stride)
    counts[member.name === 'event' ? words[at] : eventOfHit[words[at] & 0x7fffff]]++;
  return counts;
}

/** Each event's result. Times are shared out by hits. Only the counts of a step's first output hold, and no histograms. */
export async function splitResult(runner: Runner, whole: Result): Promise<Result[]> {
  const { batch, hits } = runner.measurements;
  if (!batch) return [whole];
  const starts = batch.map((_, event) => batch.slice(0, event).reduce((sum, count) => sum + count, 0));
  const eventOfHit = new Uint8Array(hits.count);
  for (const [event, start] of starts.entries()) eventOfHit.fill(event, start);
  const counts = new Map<CountedOutput, number[]>();
  const mainOutputs = whole.steps.flatMap(({ plan, outputs }) =>
    outputs.filter(({ product }) => product === plan.stage.writes[0]),
  );
  for (const output of [...whole.inputs, ...mainOutputs])
    counts.set(output, await countByEvent(runner, output, eventOfHit));

  const found = outputsOf({ ...whole, inputs: [] }, BEAM).at(-1);
  const beams = found && (await runner.read<BeamSpot>(found));

  // The kernels count an excess for the whole batch.
  const excess = tellExcess(whole);
  const inBatch = (text: string): string => `in its batch of ${batch.length} events, ${text}`;
  return batch.map((size, event): Result => {
    const share = hits.count ? size / hits.count : 1 / batch.length;
    const own = (outputs: CountedOutput[]): CountedOutput[] =>
      outputs.map((output) => ({ ...output, count: counts.get(output)?.[event] ?? 0 }));
    const inputs = own(whole.inputs);
    const steps: StepResult[] = [];
    for (const step of whole.steps) {
      const itemsIn = countIn(step.plan, [...inputs, ...steps.flatMap(({ outputs }) => outputs)]);
      steps.push({ ...step, itemsIn, outputs: own(step.outputs), milliseconds: share * step.milliseconds });
    }
    const trackIds = [...whole.tracks.keys()].filter((id) => eventOfHit[whole.tracks[id].hits[0]] === event);
    const vertexIds = [...whole.vertices.keys()].filter((id) => whole.vertices[id].event === event);
    const tracks = trackIds.map((id) => ({
      ...whole.tracks[id],
      hits: whole.tracks[id].hits.map((hit) => hit - starts[event]),
    }));
    return {
      ...whole,
      inputs,
      steps,
      tracks,
      vertices: vertexIds.map((id) => {
        const { origin } = whole.vertices[id];
        return { ...whole.vertices[id], origin: origin === NONE ? NONE : vertexIds.indexOf(origin), event: 0 };
      }),
      vertexOfTrack: Int32Array.from(trackIds, (id) => vertexIds.indexOf(whole.vertexOfTrack[id])),
      residuals: whole.residuals?.subarray(4 * starts[event], 4 * (starts[event] + size)),
      beam: beams?.[event],
      histograms: [],
      uploadMs: share * whole.uploadMs,
      readbackMs: share * whole.readbackMs,
      wallMs: share * whole.wallMs,
      warnings: [...excess.warnings.map(inBatch), ...fitWarnings(tracks)],
      notes: excess.notes.map(inBatch),
    };
  });
}
