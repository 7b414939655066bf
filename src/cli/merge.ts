// Joins the shards of one `reco` or `scan` into what a single run would have written.
import { existsSync } from 'node:fs';
import { access, readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../event/errors.ts';
import { checkShape, isRecord, parseAnyJson } from '../formats/json.ts';
import { readText } from '../formats/source.ts';
import { note } from './adapter.ts';
import { digestOfFile } from './digests.ts';
import { OutputFolder } from './folder.ts';
import { faultAt, fileSource } from './inputs.ts';
import { json } from './output.ts';
import { beginRun } from './run.ts';
import { SCAN_TABLE, type ScanRecord, scanFiles } from './scan.ts';
import { parseRecordName, type Shard } from './shards.ts';
import {
  beginSummary,
  EXTRAS,
  failIfErrors,
  fileNamesOf,
  finishSummary,
  parquetNames,
  type Summary,
  TABLES,
} from './summary.ts';

const fileName = z.string().regex(/^[^/\\]*$/);
const common = {
  formatVersion: z.literal(1),
  adapter: z.string(),
  parameters: z.looseObject({}),
  options: z.looseObject({}),
  settings: z.looseObject({}).optional(),
  inputDigests: z.record(z.string(), z.string()).optional(),
  eventNames: z.array(z.string()),
  shard: z.object({ index: z.int(), count: z.int().min(1).max(1e6) }),
};
const schema = z.discriminatedUnion('format', [
  z.looseObject({
    ...common,
    format: z.literal('sagitta-summary'),
    events: z.array(z.looseObject({ name: fileName })),
    fileDigests: z.record(fileName, z.string()).optional(),
    errors: z.array(z.string()),
  }),
  z.looseObject({
    ...common,
    format: z.literal('sagitta-scan'),
    axes: z.array(z.object({ key: z.string(), values: z.array(z.unknown()) })),
    outcomes: z.array(z.looseObject({ event: z.int(), point: z.int(), counts: z.looseObject({}) })),
  }),
]);

type Part = { path: string; record: (Summary | ScanRecord) & { shard: Shard; eventNames: string[] } };

async function readParts(folders: string[]): Promise<Part[]> {
  const parts: Part[] = [];
  for (const folder of new Set(folders.map((path) => join(path, '.')))) {
    const names = (await readdir(folder).catch(faultAt(folder))).filter((name) => parseRecordName(name)?.shard);
    if (!names.length)
      throw new InputError(`${folder}: the folder holds no shard's summary-I-of-N.json or scan-I-of-N.json`);
    for (const path of names.map((name) => join(folder, name))) {
      const record = parseAnyJson(path, await readText(fileSource(path)));
      if (isRecord(record) && record.unfinished)
        throw new InputError(`${path}: the shard is unfinished (${record.errors})`);
      // The schema's own copy is not used, as it has its keys in another order.
      checkShape(path, record, schema, 'a shard');
      parts.push({ path, record: record as Part['record'] });
    }
  }
  return parts.sort((a, b) => a.record.shard.index - b.record.shard.index);
}

/** The first thing that shows two shards not to be of one run. */
function differenceOf(one: Part['record'], other: Part['record']): string | undefined {
  // The first release wrote no digests, and there only its path tells one detector file from another.
  const hasDigests = one.inputDigests && other.inputDigests;
  const traits = (record: Part['record']): Record<string, unknown> => ({
    command: record.format,
    version: record.version,
    'number of shards': record.shard.count,
    events: record.eventNames,
    options: { ...record.options, detector: hasDigests ? undefined : record.options.detector },
    'option --format': record.settings?.format,
    'scanned values': 'axes' in record && record.axes,
    ...(hasDigests && {
      'detector file': record.settings?.detectorDigest,
      'detector files beside the events': record.inputDigests?.geometry,
      'input files': record.inputDigests,
      'options --experiment or --phoenix': record.settings,
    }),
    // Last, as their defaults follow from the detector.
    parameters: Object.entries(other.parameters).filter(([key, value]) => (record.parameters[key] ?? value) !== value),
  });
  const [a, b] = [traits(one), traits(other)];
  return Object.keys(a).find((key) => json(a[key]) !== json(b[key]));
}

function checkParts(parts: Part[]): void {
  // A shard with no events of its own has read no parameters.
  const model = parts.find(({ record }) => Object.keys(record.parameters).length) ?? parts[0];
  const digested = parts.find(({ record }) => record.inputDigests) ?? model;
  for (const [i, part] of parts.entries()) {
    for (const other of new Set([model, digested])) {
      const trait = differenceOf(part.record, other.record);
      if (trait)
        throw new InputError(`${part.path} and ${other.path} are not of one run: they differ in their ${trait}`);
    }
    if (part.record.shard.index === parts[i - 1]?.record.shard.index)
      throw new InputError(`${part.path} and ${parts[i - 1].path} are the same shard`);
  }
  const { count } = model.record.shard;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter(
    (index) => !parts.some(({ record }) => record.shard.index === index),
  );
  if (missing.length) throw new InputError(`of ${count} shards these are missing: ${missing.slice(0, 20).join(', ')}`);
}

/** The paths of a shard's files by name, once each is known to be there as the shard wrote it. */
async function filesOf({ path, record }: Part): Promise<[string, string][]> {
  const { events, fileDigests } = record as Summary;
  const pathOf = (name: string): string => join(dirname(path), name);
  const eventNames = events.map(({ name }) => name);
  const names = fileDigests
    ? Object.keys(fileDigests)
    : [
        ...fileNamesOf(eventNames, TABLES),
        ...fileNamesOf(eventNames, EXTRAS).filter((name) => existsSync(pathOf(name))),
      ];
  for (const name of names) {
    await access(pathOf(name)).catch(faultAt(pathOf(name)));
    if (fileDigests && (await digestOfFile(pathOf(name)).catch(faultAt(pathOf(name)))) !== fileDigests[name])
      throw new InputError(`${pathOf(name)}: it has changed since ${path} was written: run that shard again`);
  }
  return names.map((name) => [name, pathOf(name)]);
}

const contentOf = (path: string): Promise<Uint8Array> => readFile(path).catch(faultAt(path));

async function mergeReco(parts: Part[], adapter: string, out: string): Promise<void> {
  const summaries = parts.map(({ record }) => record as Summary);
  const files = new Map<string, string>();
  for (const part of parts) for (const [name, path] of await filesOf(part)) files.set(name, path);
  const { eventNames } = parts[0].record;
  const folder = await OutputFolder.open(out, [...parts.map(({ path }) => path), ...files.values()]);
  const isParquet = parts[0].record.settings?.format === 'parquet';
  const run = await beginSummary(folder, eventNames, undefined, isParquet);
  try {
    if (isParquet) {
      const shards = parts.map(({ path, record }) =>
        parquetNames(record.shard).map((name) => join(dirname(path), name)),
      );
      const tables = await (await import('./parquet-output.ts')).ParquetOutput.open(folder);
      await tables.addShards(shards, eventNames);
      await tables.finish();
    }
    for (const [name, path] of files)
      if (!folder.inputs.has(name) && !name.endsWith('.parquet')) await folder.write({ [name]: await contentOf(path) });
  } catch (error) {
    await run.fail(error);
  }
  const order = new Map(eventNames.map((name, i) => [name, i]));
  const summary: Summary = {
    ...summaries[0],
    adapter,
    shard: undefined,
    eventNames: undefined,
    inputDigests: undefined,
    fileDigests: undefined,
    parameters: Object.assign({}, ...summaries.map(({ parameters }) => parameters)),
    events: summaries
      .flatMap(({ events }) => events)
      .sort((a, b) => Number(order.get(a.name)) - Number(order.get(b.name))),
    errors: [...new Set(summaries.flatMap(({ errors }) => errors))].sort(),
  };
  await finishSummary(folder, run, summary, eventNames);
  failIfErrors(summary);
}

export async function merge(folders: string[], { out }: { out: string }): Promise<void> {
  const parts = await readParts(folders);
  checkParts(parts);
  const [{ record }] = parts;
  const adapters = [...new Set(parts.map((part) => part.record.adapter))];
  if (adapters.length > 1)
    note('Warning: the shards ran on different adapters, whose results may differ in the last digits.');
  const older = parts.find((part) => !part.record.inputDigests);
  if (older && parts.some((part) => part.record.inputDigests))
    note(`Warning: ${older.path} is from an earlier Sagitta than other shards, and its inputs cannot be compared.`);
  const adapter = adapters.join('; ');
  if (record.format === 'sagitta-summary') await mergeReco(parts, adapter, out);
  else {
    const outcomes = parts
      .flatMap((part) => (part.record as ScanRecord).outcomes)
      .sort((a, b) => a.event - b.event || a.point - b.point);
    const whole = { ...record, adapter, shard: undefined, inputDigests: undefined, outcomes };
    const files = scanFiles(whole);
    const folder = await OutputFolder.open(
      out,
      parts.map(({ path }) => path),
    );
    await (await beginRun(folder, { stem: 'scan', files: [SCAN_TABLE] })).finish(whole, files);
  }
  note(`Merged ${parts.length} shards into ${out}`);
}
