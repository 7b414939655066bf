// Opens the GPU, and opens it again when it is lost.

import traceHits from '../../shaders/display/trace_hits.wgsl';
import traceTracks from '../../shaders/display/trace_tracks.wgsl';
import { TRACKS } from '../engine/product.ts';
import { Runner } from '../engine/runner.ts';
import { messageOf } from '../event/errors.ts';
import { emptyHits } from '../event/event.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { readLink } from './link.ts';
import type { Resets } from './resets.ts';
import { type Core, experimentOf, valuesOf } from './state.ts';

const RETRIES = 5;
/** A device that is lost this often within a minute is lost by what we ask of it, and asking again will not help. */
const MAX_LOSSES = 4;

export async function openDevice({ get, set, notify, openGpu, page }: Core, resets: Resets): Promise<void> {
  let losses: number[] = [];

  async function recover(info: GPUDeviceLostInfo): Promise<void> {
    set({ gpu: undefined, gpuStatus: 'lost', drawn: [], hover: undefined, isIdle: false });
    const blamed = resets.blame(info);
    if (blamed) notify('error', blamed);
    losses = [...losses.filter((time) => Date.now() - time < 60_000), Date.now()];
    for (let attempt = 0; attempt < RETRIES && losses.length <= MAX_LOSSES; attempt++) {
      await new Promise((resolve) => setTimeout(resolve, 200 * 2 ** attempt));
      if (!adopt(await openGpu().catch(() => undefined))) continue;
      if (!blamed) notify('note', 'The GPU was reset. Sagitta has recovered, with your event and cuts.');
      return;
    }
    goWithout();
    notify(
      'error',
      `The GPU was lost and did not come back (${info.message}). Your cuts are saved: reload the page to try again.`,
    );
  }

  /** With no tracks to show, the truth takes their place. */
  function goWithout(): void {
    set({ gpuStatus: 'absent', outcome: undefined, selection: [], layers: [...new Set([...get().layers, 'truth'])] });
  }

  /** Kernels compile while the first event is still being made. A fault in one is reported by the run that needs it. */
  function warmUp(gpu: Gpu): void {
    const { name, chain, detector } = experimentOf(get());
    const { experiment = name, lesson } = readLink(page.location.hash).link ?? {};
    if (experiment !== name || lesson) return;
    const runner = new Runner(gpu, chain, detector, { hits: emptyHits(1000) });
    const compiling = [gpu.pipeline(traceHits), runner.compile(valuesOf(get()), TRACKS), gpu.pipeline(traceTracks)];
    void Promise.allSettled(compiling).then(() => runner.release());
  }

  function adopt(gpu: Gpu | undefined): boolean {
    gpu?.device.lost.then(recover);
    if (!gpu) return false;
    warmUp(gpu);
    set({ gpu, gpuStatus: 'ready' });
    return true;
  }

  const gpu = await openGpu().catch((error) => void notify('error', `WebGPU did not start: ${messageOf(error)}`));
  if (!adopt(gpu)) goWithout();
}
