import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Values } from '../engine/parameter.ts';
import { InputError } from '../event/errors.ts';
import { faultAt } from './inputs.ts';

/** What every record of a run says of how it was made. */
export interface RunRecord {
  formatVersion: 1;
  version: string;
  adapter: string;
  parameters: Values;
  options: { detector?: string };
  /** What else shapes the result. The first release did not record it. */
  settings?: { experiment?: string; detectorDigest?: string; phoenix?: boolean; format?: 'parquet' };
  /** In a shard's record only, and not in the first release's. */
  inputDigests?: Record<string, string>;
}

/** Contents by file name. */
export type Files = Record<string, string | Uint8Array>;

/** Hidden, so that a search for events passes over one that a killed run has left. */
export const SCRATCH = '.sagitta-';

/** Tries the folder, or the one in which it would be made, and leaves nothing behind. */
export async function checkWritable(folder: string): Promise<void> {
  if (!folder) throw new InputError('--out must name a folder');
  let nearest = resolve(folder);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (!(await stat(nearest)).isDirectory())
    faultAt(folder)(Object.assign(new Error(), { code: nearest === resolve(folder) ? 'EEXIST' : 'ENOTDIR' }));
  await rmdir(await mkdtemp(join(nearest, SCRATCH)).catch(faultAt(folder)));
}

/** Writes into a folder, which is made if need be. The files appear in order, each whole, once all are written. */
export async function writeFiles(folder: string, files: Files): Promise<void> {
  await mkdir(folder, { recursive: true }).catch(faultAt(folder));
  const scratch = await mkdtemp(join(folder, SCRATCH)).catch(faultAt(folder));
  try {
    for (const [name, content] of Object.entries(files))
      await writeFile(join(scratch, name), content).catch(faultAt(join(folder, name)));
    for (const name of Object.keys(files))
      await rename(join(scratch, name), join(folder, name)).catch(faultAt(join(folder, name)));
  } finally {
    await rm(scratch, { recursive: true });
  }
}

export function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function percent(fraction: number | null): string {
  return fraction === null ? 'n/a' : `${(100 * fraction).toFixed(1)}%`;
}

/** The first few of a list that may be long. */
export function someOf(names: string[], most = 3): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}
