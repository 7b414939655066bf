import { version } from '../../package.json';
import { type ScanAxis, scanPoints, spacedValues, trialsTable } from '../analysis/scan.ts';
import { type Outcome, trialOf, tryOnEvent } from '../analysis/trials.ts';
import { type Chain, findParameter } from '../engine/chain.ts';
import { parseValue } from '../engine/parameter.ts';
import { InputError, quote } from '../event/errors.ts';
import { note, openAnnouncedGpu } from './adapter.ts';
import { digestInputs } from './digests.ts';
import { OutputFolder } from './folder.ts';
import {
  inputPaths,
  labelledEventOf,
  listEvents,
  noteCounted,
  prepareJob,
  type RecoOptions,
  recordedOptions,
} from './options.ts';
import type { Files, RunRecord } from './output.ts';
import { beginRun } from './run.ts';
import { isInShard, type Shard } from './shards.ts';

const DEFAULT_STEPS = 7;

export interface ScanRecord extends RunRecord {
  format: 'sagitta-scan';
  axes: ScanAxis[];
  eventNames: string[];
  shard?: Shard;
  /** By event, then by point. */
  outcomes: (Outcome & { event: number; point: number })[];
}

/** `key`, `key=a,b,c` or `key=low:high:steps`. */
function parseAxis(chain: Chain, text: string): ScanAxis {
  const [key, given] = text.split(/=(.*)/s);
  const parameter = findParameter(chain, key);
  if (given === undefined || parameter.kind === 'list') return { key, values: spacedValues(parameter, DEFAULT_STEPS) };
  if (!given.includes(':'))
    return { key, values: [...new Set(given.split(',').map((value) => parseValue(key, parameter, value)))] };
  const [low, high, steps = String(DEFAULT_STEPS), extra] = given.split(':');
  if (extra !== undefined || !/^([2-9]|[1-9]\d{1,2})$/.test(steps))
    throw new InputError(`--vary takes LOW:HIGH:STEPS with 2 to 999 steps, not ${quote(given)}`);
  const [from, to] = [low, high].map((end) => Number(parseValue(key, parameter, end)));
  return { key, values: spacedValues(parameter, Number(steps), [from, to]) };
}

export const SCAN_TABLE = 'scan.csv';

/** What is written beside the record. */
export function scanFiles(record: ScanRecord): Files {
  if (record.shard) return {};
  const trials = scanPoints(record.axes).map((values, i) =>
    trialOf(
      values,
      record.outcomes.filter(({ point }) => point === i),
    ),
  );
  return { [SCAN_TABLE]: trialsTable(trials) };
}

export async function scan(
  inputs: string[],
  options: RecoOptions & { out: string; vary: string[]; shard?: Shard },
): Promise<void> {
  const events = await listEvents(inputs, options);
  const first = await prepareJob(events[0], options);
  const axes = options.vary.map((text) => parseAxis(first.experiment.chain, text));
  if (axes.length > 2 || axes[0].key === axes[1]?.key)
    throw new InputError('--vary takes one parameter, or two different ones');
  const points = scanPoints(axes);
  const { shard } = options;
  const record: ScanRecord = {
    format: 'sagitta-scan',
    formatVersion: 1,
    version,
    adapter: '',
    parameters: first.values,
    ...(await recordedOptions(options)),
    axes,
    eventNames: events.map(({ name }) => name),
    shard,
    inputDigests: shard && (await digestInputs(events, true)),
    outcomes: [],
  };
  const folder = await OutputFolder.open(options.out, inputPaths(events, options));
  const run = await beginRun(folder, { stem: 'scan', shard, files: [SCAN_TABLE] });
  try {
    const gpu = await openAnnouncedGpu();
    record.adapter = gpu.adapterName;
    noteCounted(first, options.reconstructible);
    for (const [event, files] of events.entries()) {
      const own = [...points.keys()].filter((point) => isInShard(event * points.length + point, shard));
      if (!own.length) continue;
      const job = event ? await prepareJob(files, options) : first;
      const bench = { gpu, experiment: first.experiment, base: first.values, reconstructible: options.reconstructible };
      const done = await tryOnEvent(
        bench,
        labelledEventOf(job, first),
        own.map((point) => points[point]),
      );
      record.outcomes.push(...done.map((outcome, i) => ({ event, point: own[i], ...outcome })));
      note(`${files.name}: ${own.length} points`);
    }
  } catch (error) {
    await run.fail(error);
  }
  await run.finish(record, scanFiles(record));
}
