// A run's record says that it is unfinished from before its first file is written until after its last.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../event/errors.ts';
import type { OutputFolder } from './folder.ts';
import { type Files, json, writeFiles } from './output.ts';
import { parseRecordName, recordName, type Shard, type Stem } from './shards.ts';

const UNFINISHED = 'the run has not finished: it is still going, or it was stopped';

const earlierSchema = z.looseObject({
  format: z.string().startsWith('sagitta-'),
  events: z.array(z.looseObject({ name: z.string() })).default([]),
  unfinished: z.object({ events: z.array(z.string()).default([]) }).optional(),
  shard: z.object({ index: z.int(), count: z.int() }).optional(),
  settings: z.looseObject({ format: z.string().optional() }).optional(),
  parameters: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])).default({}),
});
export type EarlierRecord = z.infer<typeof earlierSchema>;

export interface Plan {
  stem: Stem;
  shard?: Shard;
  /** The files that the run may write beside its record. */
  files: string[];
  /** The events that it writes tables for. */
  events?: string[];
  /** The files that an earlier record stands for. If this is left out, they are the same `files`. */
  filesOf?: (earlier: EarlierRecord) => string[];
  /** Those that cannot stay without their record, whether or not this run replaces them. */
  boundTo?: (earlier: EarlierRecord) => string[];
}

export interface Run {
  /** The records that this run's takes the place of. */
  earlier: EarlierRecord[];
  /** Writes the last files, and after them the record. */
  finish(record: object, files?: Files): Promise<void>;
  /** For `catch`: notes the cause in the record, and throws it again. */
  fail(error: unknown): Promise<never>;
}

async function readEarlier(path: string): Promise<EarlierRecord | undefined> {
  try {
    return earlierSchema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch {
    return undefined;
  }
}

export async function beginRun(folder: OutputFolder, plan: Plan): Promise<Run> {
  const { stem, shard, files, events, filesOf = () => files, boundTo = () => [] } = plan;
  const own = recordName(stem, shard);
  // Only the other shards of the same run can lie beside this one.
  const outdated = (await folder.list()).filter((name) => {
    const other = parseRecordName(name);
    return other?.stem === stem && (name === own || !shard || other.shard?.count !== shard.count);
  });
  const records = new Map<string, EarlierRecord>();
  for (const name of outdated) {
    const record = await readEarlier(join(folder.path, name));
    if (record) records.set(name, record);
  }
  const earlier = [...records.values()];
  const ours = new Set([...records.keys(), ...earlier.flatMap(filesOf)]);
  // Records go first, so that none is ever left without its tables.
  await folder.setAside([...records.keys(), own, ...files, ...earlier.flatMap(boundTo)], (name) => ours.has(name));

  const mark = (cause: string): Promise<void> =>
    writeFiles(folder.path, {
      [own]: json({
        format: `sagitta-${stem}`,
        formatVersion: 1,
        errors: [cause],
        unfinished: { events },
        shard,
        events: stem === 'summary' ? [] : undefined,
      }),
    });
  await mark(UNFINISHED);
  return {
    earlier,
    async finish(record, last = {}) {
      await folder.write({ ...last, [own]: json(record) });
      for (const name of records.keys()) folder.release(name);
      await folder.close();
    },
    async fail(error) {
      // If even this cannot be written, the record still says that the run is unfinished.
      await mark(messageOf(error)).catch(() => undefined);
      throw error;
    },
  };
}
