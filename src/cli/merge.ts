// Joins the shards of one `reco` or `scan` into what a single run would have written.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../event/errors.ts';
import { parseJson } from '../formats/json.ts';
import { readText } from '../formats/source.ts';
import { note } from './adapter.ts';
import { faultAt, fileSource } from './inputs.ts';
import { json, writeFiles } from './output.ts';
import { EXTRAS, failIfErrors, type Summary, TABLES } from './reco.ts';
import { type ScanRecord, scanFiles } from './scan.ts';
import type { Shard } from './shards.ts';

const common = {
  formatVersion: z.literal(1),
  adapter: z.string(),
  parameters: z.looseObject({}),
  eventNames: z.array(z.string()),
  shard: z.object({ index: z.int(), count: z.int().min(1).max(1e6) }),
};
const schema = z.discriminatedUnion('format', [
  z.looseObject({
    ...common,
    format: z.literal('sagitta-summary'),
    events: z.array(z.looseObject({ name: z.string().regex(/^[^/\\]*$/) })),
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
    const names = (await readdir(folder).catch(faultAt(folder))).filter((name) =>
      /^(summary|scan)-\d+-of-\d+\.json$/.test(name),
    );
    if (!names.length)
      throw new InputError(`${folder}: the folder holds no shard's summary-I-of-N.json or scan-I-of-N.json`);
    for (const path of names.map((name) => join(folder, name))) {
      const text = await readText(fileSource(path));
      parseJson(path, text, schema, 'a shard');
      // Checked above, and parsed again so that its keys stay in their order.
      parts.push({ path, record: JSON.parse(text) });
    }
  }
  return parts.sort((a, b) => a.record.shard.index - b.record.shard.index);
}

function checkParts(parts: Part[]): void {
  // A shard with no events of its own has read no parameters.
  const model = parts.find(({ record }) => Object.keys(record.parameters).length) ?? parts[0];
  const traits = ({ record }: Part): Record<string, unknown> => ({
    command: record.format,
    version: record.version,
    'number of shards': record.shard.count,
    events: record.eventNames,
    parameters: Object.entries(model.record.parameters).filter(
      ([key, value]) => (record.parameters[key] ?? value) !== value,
    ),
    options: record.options,
    'scanned values': 'axes' in record && record.axes,
  });
  for (const [i, part] of parts.entries()) {
    const trait = Object.keys(traits(part)).find((key) => json(traits(part)[key]) !== json(traits(model)[key]));
    if (trait) throw new InputError(`${part.path} and ${model.path} are not of one run: they differ in their ${trait}`);
    if (part.record.shard.index === parts[i - 1]?.record.shard.index)
      throw new InputError(`${part.path} and ${parts[i - 1].path} are the same shard`);
  }
  const { count } = model.record.shard;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter(
    (index) => !parts.some(({ record }) => record.shard.index === index),
  );
  if (missing.length) throw new InputError(`of ${count} shards these are missing: ${missing.slice(0, 20).join(', ')}`);
}

async function mergeReco(parts: Part[], adapter: string, out: string): Promise<void> {
  const summaries = parts.map(({ record }) => record as Summary);
  await mkdir(out, { recursive: true }).catch(faultAt(out));
  for (const [i, { path }] of parts.entries()) {
    if (resolve(dirname(path)) === resolve(out)) continue;
    for (const file of summaries[i].events.flatMap(({ name }) =>
      [...TABLES, ...EXTRAS.filter((extra) => existsSync(join(dirname(path), `${name}-${extra}`)))].map(
        (table) => `${name}-${table}`,
      ),
    )) {
      await copyFile(join(dirname(path), file), join(out, file)).catch(faultAt(join(dirname(path), file)));
    }
  }
  const order = new Map(parts[0].record.eventNames.map((name, i) => [name, i]));
  const summary: Summary = {
    ...summaries[0],
    adapter,
    shard: undefined,
    eventNames: undefined,
    parameters: Object.assign({}, ...summaries.map(({ parameters }) => parameters)),
    events: summaries
      .flatMap(({ events }) => events)
      .sort((a, b) => Number(order.get(a.name)) - Number(order.get(b.name))),
    errors: [...new Set(summaries.flatMap(({ errors }) => errors))].sort(),
  };
  await writeFiles(out, { 'summary.json': json(summary) });
  failIfErrors(summary);
}

export async function merge(folders: string[], { out }: { out: string }): Promise<void> {
  const parts = await readParts(folders);
  checkParts(parts);
  const [{ record }] = parts;
  const adapters = [...new Set(parts.map((part) => part.record.adapter))];
  if (adapters.length > 1)
    note('Warning: the shards ran on different adapters, whose results may differ in the last digits.');
  const adapter = adapters.join('; ');
  if (record.format === 'sagitta-summary') await mergeReco(parts, adapter, out);
  else {
    const outcomes = parts
      .flatMap((part) => (part.record as ScanRecord).outcomes)
      .sort((a, b) => a.event - b.event || a.point - b.point);
    await writeFiles(out, scanFiles({ ...record, adapter, shard: undefined, outcomes }));
  }
  note(`Merged ${parts.length} shards into ${out}`);
}
