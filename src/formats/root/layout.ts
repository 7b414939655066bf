// What a program's way of laying out its events in a ROOT file offers. `layouts.ts` lists them.
import type { CollisionEvent } from '../../event/event.ts';
import type { EventFiles, Format, Listing } from '../format.ts';
import type { ReadOptions } from '../options.ts';
import type { Role } from '../roles.ts';
import type { RootFile } from './file.ts';

export interface RootLayout {
  /** A role is for a file that only adds to the events of others. */
  recognise(file: RootFile, options: ReadOptions): boolean | Promise<boolean | Role>;
  list(file: RootFile, options: ReadOptions): Promise<Listing>;
  read(file: RootFile, files: EventFiles, options: ReadOptions): Promise<CollisionEvent>;
  /** For a layout that has something to ask the user. */
  preview?: Format['preview'];
}
