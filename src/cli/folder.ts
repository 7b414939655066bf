// An output folder that may hold an earlier result, which is set aside so that old and new never lie together.
import { constants } from 'node:fs';
import { access, mkdir, readdir, readFile, realpath, rename, rmdir, stat, unlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../event/errors.ts';
import { note } from './adapter.ts';
import { faultAt } from './inputs.ts';
import { type Files, writeFiles } from './output.ts';

/** For `catch`. Shards that share a folder may each find the same earlier file, and one moves it first. */
function unlessGone(path: string): (error: NodeJS.ErrnoException) => undefined {
  return (error) => (error.code === 'ENOENT' ? undefined : faultAt(path)(error));
}

/** The names of those of the files that lie in the folder, by whatever path they were given. */
export async function namesWithin(folder: string, paths: string[]): Promise<Set<string>> {
  const real = (path: string): Promise<string> => realpath(path).catch(() => path);
  const [own, names] = [await real(folder), new Set<string>()];
  for (const path of new Set(paths))
    for (const way of [path, await real(path)]) if ((await real(dirname(way))) === own) names.add(basename(way));
  return names;
}

export class OutputFolder {
  private aside?: string;
  /** For each file that was set aside, whether it can go: an earlier run wrote it, and this one has replaced it. */
  private readonly moved = new Map<string, 'ours' | 'replaced' | 'kept'>();

  private constructor(
    readonly path: string,
    /** Those that the run reads, which stay in their place. */
    readonly inputs: Set<string>,
  ) {}

  /** @param inputs the paths of the files that the run reads. */
  static async open(path: string, inputs: string[]): Promise<OutputFolder> {
    return new OutputFolder(path, await namesWithin(path, inputs));
  }

  async list(): Promise<string[]> {
    return (await readdir(this.path).catch(unlessGone(this.path)))?.sort() ?? [];
  }

  /** Moves those of the files that exist, in order. If one is a folder or is protected, it throws and moves none. */
  async setAside(names: string[], isOurs: (name: string) => boolean): Promise<void> {
    const present = new Set(await this.list());
    const inTheWay = [...new Set(names)].filter((name) => present.has(name));
    for (const path of inTheWay.map((name) => join(this.path, name))) {
      if ((await stat(path).catch(unlessGone(path)))?.isDirectory()) throw new InputError(`${path}: it is a folder`);
      await access(path, constants.W_OK).catch(unlessGone(path));
    }
    for (const name of inTheWay) if (!this.inputs.has(name)) await this.move(name, isOurs(name));
  }

  async write(files: Files): Promise<void> {
    for (const [name, content] of Object.entries(files)) {
      if (!this.inputs.delete(name)) continue;
      const before = await readFile(join(this.path, name)).catch(() => undefined);
      if (!before?.equals(Buffer.from(content))) await this.move(name, false);
    }
    await writeFiles(this.path, files);
    for (const name of Object.keys(files)) this.release(name);
  }

  /** Moves in a file that was written elsewhere on the same disk. */
  async take(name: string, from: string): Promise<void> {
    if (this.inputs.delete(name)) await this.move(name, false);
    await rename(from, join(this.path, name)).catch(faultAt(join(this.path, name)));
    this.release(name);
  }

  /** Says that an earlier run's file is no longer wanted. */
  release(name: string): void {
    if (this.moved.get(name) === 'ours') this.moved.set(name, 'replaced');
  }

  /** Deletes what was set aside if all of it has been replaced, and otherwise keeps it whole. */
  async close(): Promise<void> {
    if (!this.aside) return;
    if ([...this.moved.values()].some((state) => state !== 'replaced'))
      return note(`The files that were in the way of this run are kept in ${this.aside}.`);
    for (const name of this.moved.keys()) await unlink(join(this.aside, name));
    await rmdir(this.aside);
  }

  private async move(name: string, isOurs: boolean): Promise<void> {
    for (let number = 1; !this.aside; number++) {
      const path = join(this.path, `earlier-${number}`);
      this.aside = await mkdir(path).then(
        () => path,
        (error) => (error.code === 'EEXIST' ? undefined : faultAt(path)(error)),
      );
    }
    const from = join(this.path, name);
    await rename(from, join(this.aside, name)).then(
      () => this.moved.set(name, isOurs ? 'ours' : 'kept'),
      unlessGone(from),
    );
  }
}
