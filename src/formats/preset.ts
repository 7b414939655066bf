import { z } from 'zod';
import { InputError } from '../event/errors.ts';
import { parseHandTyped, type Warn } from './hand-typed.ts';
import { checkShape } from './json.ts';
import { LIMITS } from './limits.ts';
import { readText, type Source } from './source.ts';

const PRESET_VERSION = 1;

const schema = z.object({
  format: z.literal('sagitta-preset'),
  version: z.int().min(1),
  comment: z.unknown().optional(),
  experiment: z.string().trim().toLowerCase(),
  values: z.record(z.string(), z.unknown()),
});

export interface Preset {
  experiment: string;
  /** By `stage.parameter`, not yet checked against a chain. */
  values: Record<string, unknown>;
}

export async function parsePreset(name: string, text: string, warn?: Warn): Promise<Preset> {
  const data = await parseHandTyped(name, text, schema, (json) => checkShape(name, json, schema, 'a preset'), warn);
  if (data.version > PRESET_VERSION) {
    throw new InputError(
      `${name}: the preset has version ${data.version}, and this Sagitta reads up to ${PRESET_VERSION}`,
    );
  }
  // A null leaves its cut at the default.
  const values = Object.fromEntries(Object.entries(data.values).filter(([, value]) => value !== null));
  return { experiment: data.experiment, values };
}

export async function readPreset(source: Source, warn?: Warn): Promise<Preset> {
  return parsePreset(source.name, await readText(source, LIMITS.jsonBytes), warn);
}

export function writePreset({ experiment, values }: Preset): string {
  return `${JSON.stringify({ format: 'sagitta-preset', version: PRESET_VERSION, experiment, values }, null, 2)}\n`;
}
