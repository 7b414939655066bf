// Parsing and simulation. The page runs them in a worker, away from its own thread.

import { fetchFamilyOf } from '../families/lazy.ts';
import { type Recipe, type Setting, simulateEvent } from '../simulation/simulate.ts';
import type { createReader, Remembered, Report } from './reading.ts';

type Reader = ReturnType<typeof createReader>;
export type Loader = ReturnType<typeof createLoader>;

export function createLoader() {
  let report: Report = () => undefined;
  let loading: Promise<Reader> | undefined;
  /** The readers are fetched with the first file. */
  const reader = (): Promise<Reader> => (loading ??= import('./reading.ts').then((module) => module.createReader()));
  return {
    reportTo(listener: Report): void {
      report = listener;
    },
    async simulate(setting: Setting, recipe: Recipe) {
      await fetchFamilyOf(setting.detector);
      return simulateEvent(setting, recipe, (fraction) => report('Simulating', fraction));
    },
    list: async (...given: Parameters<Reader['list']>) => (await reader()).list(...given),
    read: async (handle: number, remembered: Remembered) => (await reader()).read(handle, remembered, report),
    preview: async (handle: number, remembered: Remembered) => (await reader()).preview(handle, remembered),
    readResult: async (name: string) => (await reader()).readResult(name),
    forget: async (handles: number[]) => (await reader()).forget(handles),
  };
}
