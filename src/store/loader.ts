import { proxy, wrap } from 'comlink';
import { messageOf } from '../event/errors.ts';
import type { Loader } from './loader.worker.ts';
import { notify, set } from './state.ts';

export const loader = wrap<Loader>(new Worker(new URL('./loader.worker.ts', import.meta.url), { type: 'module' }));
export const silently = (): (() => void) => proxy(() => undefined);
let pending = 0;

/** Shows progress, and reports any error. */
export async function whileLoading<Value>(
  label: string,
  load: (report: (label: string, fraction: number) => void) => Promise<Value>,
): Promise<Value | undefined> {
  pending++;
  set({ loading: { label, fraction: 0 } });
  try {
    // Reports come by another channel than the answer, and may arrive after it.
    return await load(proxy((now, fraction) => void (pending && set({ loading: { label: now, fraction } }))));
  } catch (error) {
    notify('error', messageOf(error));
    return undefined;
  } finally {
    if (!--pending) set({ loading: undefined });
  }
}
