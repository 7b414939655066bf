// What a program's way of laying out its events in a ROOT file offers. `layouts.ts` lists them.
import type { CollisionEvent } from '../../event/event.ts';
import type { EventFiles, Listing } from '../format.ts';
import type { ReadOptions } from '../options.ts';
import type { RootFile } from './file.ts';

export interface RootLayout {
  recognise(file: RootFile, options: ReadOptions): boolean | Promise<boolean>;
  list(file: RootFile, options: ReadOptions): Promise<Listing>;
  read(file: RootFile, files: EventFiles, options: ReadOptions): Promise<CollisionEvent>;
}
