// The region of interest and the preview of a drag, with the real tasks on a GPU.
import { expect, test } from 'vitest';
import { roiActions } from '../../src/store/roi.ts';
import { sharedGpu } from '../support/helpers.ts';
import { testWorkbench, until } from './workbench.ts';

const hasResult = ({ outcome, running }) => !!outcome && !running;

async function started(hash, openGpu = sharedGpu) {
  const workbench = testWorkbench({ hash: `#v=1&seed=1&${hash}`, openGpu });
  await workbench.start();
  return workbench;
}

test("a link's region holds for the next event too, stays in the link, and can be dropped", async () => {
  const workbench = await started('pileup=2&roi.eta=-1:2&roi.phi=2:-2');
  const { actions, attach, getState } = workbench;
  const first = await until(workbench, (state) => state.isWarm && hasResult(state));
  expect([first.outcome.event.measurements.cutout.roi, first.notices]).toEqual([{ eta: [-1, 2], phi: [2, -2] }, []]);
  expect(first.drawn.map(({ name }) => name)).toContain('roi');
  expect(actions.currentLink()).toContain('&roi.eta=-1:2&roi.phi=2:-2&');

  await actions.stepEvent(1);
  const { outcome } = await until(workbench, hasResult);
  expect([outcome.event.recipe.seed, outcome.event.measurements.cutout.roi]).toEqual([2, first.roi]);

  const index = outcome.result.tracks.findIndex(({ status }) => status === 0);
  actions.select({ kind: 'track', index });
  attach(roiActions).takeRoiAboutSelection();
  const near = (await until(workbench, hasResult)).outcome.result.tracks.filter(({ status }) => status === 0);
  expect(near.some(({ phi }) => Math.abs(phi - outcome.result.tracks[index].phi) < 1e-3)).toBe(true);
  expect(getState().roi.eta[1] - getState().roi.eta[0]).toBeCloseTo(0.4, 1);

  attach(roiActions).changeRoi({});
  const last = await until(workbench, hasResult);
  expect(last.outcome.event).toBe(outcome.event.whole);
  expect(actions.currentLink()).not.toContain('roi');
});

test.each([
  ['pileup=1&roi.eta=2:1', "The link: the region's eta must go from a lower value"],
  ['experiment=lhcb&pileup=1&roi.eta=2:4', 'The whole event is shown, as a region of interest needs'],
])('%s shows the whole event, and says why', async (hash, cause) => {
  const workbench = await started(hash, async () => undefined);
  const { roi, event, notices } = await until(workbench, ({ notices }) => notices.length);
  expect([roi, event.whole, notices[0].text]).toEqual([undefined, undefined, expect.stringContaining(cause)]);
});

test('a slow drag is previewed on a slice whose figures stay apart, and the whole event follows on release', async () => {
  const workbench = await started('pileup=25&links.minPt=0.6');
  const { actions } = workbench;
  // The times are set, so that the machine's speed decides nothing.
  async function dragTo(minPt, milliseconds) {
    const { outcome } = await until(workbench, ({ isWarm, ...state }) => isWarm && hasResult(state));
    for (const step of outcome.result.steps) step.milliseconds = milliseconds;
    actions.setDragging(true);
    actions.changeCuts({ 'links.minPt': minPt }, { isDrag: true });
    return [outcome, await until(workbench, (state) => state.preview || state.outcome !== outcome)];
  }
  const [, quick] = await dragTo(0.7, 1);
  expect([quick.preview, quick.outcome.values['links.minPt']]).toEqual([undefined, 0.7]);

  const [before, slow] = await dragTo(0.8, 100);
  expect(slow.outcome).toBe(before);
  expect(slow.preview.values['links.minPt']).toBe(0.8);
  const { drawn } = await until(workbench, ({ isIdle }) => isIdle);
  const tracks = drawn.find(({ noun }) => noun === 'tracks');
  expect([tracks.total > 0, tracks.total < before.result.tracks.length / 5, tracks.refOf]).toEqual([
    true,
    true,
    undefined,
  ]);

  actions.setDragging(false);
  const { outcome, preview } = await until(workbench, (state) => state.outcome !== before);
  expect([outcome.values['links.minPt'], outcome.event, preview]).toEqual([0.8, before.event, undefined]);
});
