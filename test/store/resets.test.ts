import { expect, test, vi } from 'vitest';
import { around, mockGpu } from '../support/mock-gpu.ts';
import { testWorkbench, until } from './workbench.ts';

const LINK = '#v=1&experiment=telescope&seed=1&pileup=2';
const KEY = 'following.maxChi2';
const isSettled = ({ isIdle, gpu, outcome, failure }) => isIdle && !!gpu && !!(outcome ?? failure);

/** A workbench whose device is lost by any submission of a run for which `isFatal` holds. */
async function started(hash, isFatal, reason = 'unknown') {
  const [stored, losses] = [new Map(), []];
  const openGpu = () =>
    mockGpu((device) => {
      Object.defineProperty(device, 'lost', { value: device.lost.then(() => ({ reason, message: 'reset' })) });
      around(device.queue, 'submit', (submit, buffers) => {
        const { running, cuts } = workbench.getState();
        if (!running?.label.includes(':') || !isFatal(cuts.telescope) || losses.includes(device))
          return submit(buffers);
        losses.push(device);
        device.destroy();
      });
    });
  const workbench = testWorkbench({ hash, stored, openGpu });
  await workbench.start();
  await until(workbench, isSettled);
  const errors = () => workbench.getState().notices.flatMap(({ kind, text }) => (kind === 'error' ? text : []));
  return { workbench, stored, losses, errors };
}

test.each([
  ['unknown', 1, 'Following'],
  // The second device starts the chain afresh.
  ['destroyed', 2, 'Planes'],
])('a cut that loses the device (%s) is taken back after %i tries', async (reason, tries, stage) => {
  const { workbench, stored, losses, errors } = await started(`${LINK}&${KEY}=30`, (cuts) => cuts[KEY] === 900, reason);
  workbench.actions.changeCuts({ [KEY]: 900 });
  await vi.waitUntil(() => errors().length, 60_000);
  const { outcome, cuts } = await until(workbench, isSettled);
  expect([losses.length, cuts.telescope, outcome.values[KEY]]).toEqual([tries, { [KEY]: 30 }, 30]);
  expect(errors()).toEqual([
    `The GPU was reset at or just after the stage ${stage}, with ${KEY} = 900. Sagitta has gone back to the last cuts that finished.`,
  ]);
  expect(JSON.parse(stored.get('sagitta')).cuts.telescope).toEqual({ [KEY]: 30 });
  expect(workbench.actions.currentLink()).toContain(`${KEY}=30`);
});

test('an event that loses the device is tried with the default cuts, and then left', async () => {
  const { workbench, losses, errors } = await started(`${LINK}&${KEY}=900`, () => true);
  const { failure, cuts, gpuStatus } = workbench.getState();
  expect([losses.length, cuts.telescope, gpuStatus]).toEqual([2, {}, 'ready']);
  expect(errors()[0]).toMatch(/gone back to the default cuts/);
  expect(failure).toMatch(/^The GPU was reset at or just after the stage .*open a smaller event$/);
});
