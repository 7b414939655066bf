// What the summary of a `reco` folder says of each event.
import { z } from 'zod';
import { parseJson } from '../json.ts';
import { LIMITS } from '../limits.ts';
import { readText, type Source } from '../source.ts';

const figures = z.record(z.string(), z.union([z.number(), z.string(), z.null()])).optional();
const eventSchema = z.object({
  name: z.string(),
  experiment: z.string(),
  warnings: z.array(z.string()).default([]),
  reconstructible: z.object({ text: z.string() }).optional(),
  quality: figures,
  reference: figures,
});
const schema = z.object({
  formatVersion: z.literal(1),
  options: z.object({ field: z.number().min(-20).max(20).optional() }).default({}),
  events: z.array(eventSchema).default([]),
});

type Figures = Record<string, number | string | null>;

/** Not inferred, as the library's types reach it and zod is not installed with them. */
export interface Recorded {
  name: string;
  experiment: string;
  warnings: string[];
  reconstructible?: { text: string };
  quality?: Figures;
  reference?: Figures;
  field?: number;
}

export async function readSummary(source: Source): Promise<Recorded[]> {
  const text = await readText(source, LIMITS.jsonBytes);
  const { events, options } = parseJson(source.name, text, schema, 'a summary');
  return events.map((event) => ({ ...event, field: options.field }));
}
