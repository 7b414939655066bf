// Parsing and simulation, away from the page's thread.
import { expose } from 'comlink';
import type { CollisionEvent } from '../event/event.ts';
import { type Recipe, type Setting, simulateEvent } from '../simulation/simulate.ts';
import type * as Reading from './reading.ts';

/** The readers are fetched with the first file. */
const reading = (): Promise<typeof Reading> => import('./reading.ts');
let report: Reading.Report = () => undefined;

const loader = {
  reportTo(listener: Reading.Report): void {
    report = listener;
  },
  simulate: (setting: Setting, recipe: Recipe): CollisionEvent =>
    simulateEvent(setting, recipe, (fraction) => report('Simulating', fraction)),
  list: async (...given: Parameters<typeof Reading.list>): ReturnType<typeof Reading.list> =>
    (await reading()).list(...given),
  read: async (handle: number, remembered: Reading.Remembered): ReturnType<typeof Reading.read> =>
    (await reading()).read(handle, remembered, report),
  preview: async (...given: Parameters<typeof Reading.preview>): ReturnType<typeof Reading.preview> =>
    (await reading()).preview(...given),
  forget: async (handles: number[]): Promise<void> => (await reading()).forget(handles),
};
export type Loader = typeof loader;
expose(loader);
