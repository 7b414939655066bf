// Times a changed cut in Firefox, with one collision: until its tracks are drawn, and until its losses are listed.
//   npm run bench:firefox
import { changeCut, openLosses, withFirefox } from './firefox.mjs';

const WARM_UP = [1, 0.3];
const TIMED = [0.8, 0.2, 0.6, 0.15, 0.5];

await withFirefox('#v=1&seed=1&pileup=1', async (page) => {
  await openLosses(page);
  const changes = [];
  for (const minPt of [...WARM_UP, ...TIMED]) changes.push(await changeCut(page, 'Links: Min pT', minPt));
  const timed = changes.slice(WARM_UP.length);
  /** @param {'drawnMs' | 'lossesMs'} name */
  const median = (name) => Math.round(timed.map((own) => own[name]).sort((a, b) => a - b)[timed.length >> 1]);
  const browser = await page.browser().version();
  console.log(JSON.stringify({ browser, drawnMs: median('drawnMs'), lossesMs: median('lossesMs') }));
});
