import { proxy, wrap } from 'comlink';
import { messageOf } from '../event/errors.ts';
import type { Loader } from './loader.worker.ts';
import { notify, set } from './state.ts';

export const loader = wrap<Loader>(new Worker(new URL('./loader.worker.ts', import.meta.url), { type: 'module' }));
let pending = 0;

/** Reports come by another channel than the answer, and may arrive after it. */
export function reportProgress(label: string, fraction: number): void {
  if (pending) set({ loading: { label, fraction } });
}

// Each proxy holds a channel open, so one serves every call.
void loader.reportTo(proxy(reportProgress));

/** Shows progress, and reports any error. */
export async function whileLoading<Value>(label: string, load: () => Promise<Value>): Promise<Value | undefined> {
  pending++;
  reportProgress(label, 0);
  try {
    return await load();
  } catch (error) {
    notify('error', messageOf(error));
    return undefined;
  } finally {
    if (!--pending) set({ loading: undefined });
  }
}
