// Browser storage, version 1: see docs/formats.md. It is fetched only if something has been stored.
import { z } from 'zod';
import { MATCHING_RULES, type MatchingRule } from '../analysis/rules.ts';
import { MEANINGS } from '../formats/hits/columns.ts';
import { parseJson } from '../formats/json.ts';

const schema = z.object({
  version: z.literal(1),
  theme: z.enum(['dark', 'light']),
  rule: z.enum(Object.keys(MATCHING_RULES) as MatchingRule[]),
  cuts: z.record(z.string(), z.record(z.string(), z.unknown())),
  tables: z
    .record(
      z.string(),
      z.object({
        columns: z.partialRecord(z.enum(MEANINGS), z.string()).optional(),
        lengthUnit: z.enum(['mm', 'cm', 'm']).optional(),
        field: z.number().optional(),
        experiment: z.string().optional(),
        tree: z.string().optional(),
      }),
    )
    .default({}),
});

export type Stored = z.infer<typeof schema>;

export function parseStored(text: string): Stored {
  return parseJson("This browser's saved settings", text, schema, 'version 1');
}
