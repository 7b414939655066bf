import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Values } from '../engine/parameter.ts';
import { faultAt } from './inputs.ts';

/** What every record of a run says of how it was made. */
export interface RunRecord {
  formatVersion: 1;
  version: string;
  adapter: string;
  parameters: Values;
  options: object;
}

/** Writes texts by file name into a folder, which is made if need be. */
export async function writeFiles(folder: string, files: Record<string, string | Uint8Array>): Promise<void> {
  await mkdir(folder, { recursive: true }).catch(faultAt(folder));
  for (const [name, text] of Object.entries(files))
    await writeFile(join(folder, name), text).catch(faultAt(join(folder, name)));
}

export function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function percent(fraction: number | null): string {
  return fraction === null ? 'n/a' : `${(100 * fraction).toFixed(1)}%`;
}
