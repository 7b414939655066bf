import { expect, test } from 'vitest';
import { checkPlacing } from '../../src/analysis/checks/yield.ts';
import { projector } from '../../src/display/projection.ts';
import { stagesDrawing } from '../../src/display/settings.ts';
import { fileActions } from '../../src/store/files.ts';
import { experimentOf } from '../../src/store/state.ts';
import { testWorkbench } from './workbench.ts';

const END = [400, 300, 9400];

async function openPaths() {
  const workbench = testWorkbench();
  workbench.actions.setViewport(800, 600);
  const json = { Tracks: { Long: [{ pos: [[0, 0, 0], [10, 100, 3000], END] }] }, Hits: { H: [END] } };
  await workbench.attach(fileActions).openFiles([new File([JSON.stringify(json)], 'a.json')]);
  return workbench;
}

test('tracks that came fitted are drawn once, until a colouring is chosen', async () => {
  const { getState, actions } = await openPaths();
  const { chain, detector } = experimentOf(getState());
  const { name } = stagesDrawing('tracks', chain, detector).at(-1);
  expect(['reference', name].map((layer) => getState().layers.includes(layer))).toEqual([true, false]);
  actions.changeDisplay('colourBy', 'charge');
  expect(getState().layers).toContain(name);
});

test('an event with no detector is framed by its paths, and its hits draw no warning', async () => {
  const { pose, event } = (await openPaths()).getState();
  for (const [x, y] of [[0, 0, 0], END].map(projector(pose, 800, 600)))
    expect(x > 0 && x < 800 && y > 0 && y < 600, `${x}, ${y}`).toBe(true);
  expect(checkPlacing({ event })).toBeUndefined();
});
