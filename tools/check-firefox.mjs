// Checks that the built app computes and draws in Firefox, and that every kernel compiles there.
//   npm run test:firefox
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { runnerImport } from 'vite';
import { changeCut, openLosses, withFirefox } from './firefox.mjs';

/** @typedef {import('./firefox.mjs').Page} Page */

/** Every kernel, and the second build of each that notes its cuts. */
async function allKernels() {
  /** @type {{ module: typeof import('./wgsl-plugin.ts') }} */
  const { module } = await runnerImport('./tools/wgsl-plugin.ts');
  const kernels = [];
  for (const path of readdirSync('shaders', { recursive: true, encoding: 'utf8' })) {
    if (!path.endsWith('.wgsl')) continue;
    const { code, probing } = await module.compile(join('shaders', path));
    if (code) kernels.push({ name: path, code });
    if (probing) kernels.push({ name: `${path}, probing`, code: probing.code });
  }
  return kernels;
}

/**
 * @param {Page} page
 * @param {{ name: string, code: string }[]} kernels
 */
function compileErrors(page, kernels) {
  return page.evaluate(async (all) => {
    const device = await /** @type {GPUAdapter} */ (await navigator.gpu.requestAdapter()).requestDevice();
    const outcomes = all.map(async ({ name, code }) => {
      device.pushErrorScope('validation');
      const compute = { module: device.createShaderModule({ code }), constants: { workgroupSize: 64 } };
      device.createComputePipeline({ layout: 'auto', compute });
      const error = await device.popErrorScope();
      return error ? [`${name}: ${error.message}`] : [];
    });
    return (await Promise.all(outcomes)).flat();
  }, kernels);
}

/**
 * The pixels of the event that have a colour, which hits and the detector hardly do.
 * @param {Page} page
 */
async function colouredPixels(page) {
  const style = await page.addStyleTag({ content: '.legend, .scale, .messages, .tip, .play { visibility: hidden }' });
  const { data } = PNG.sync.read(Buffer.from(await (await page.locator('canvas').waitHandle()).screenshot()));
  await style.evaluate((element) => element.remove());
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    const colour = [...data.subarray(at, at + 3)];
    if (Math.max(...colour) - Math.min(...colour) > 60) count++;
  }
  return count;
}

/** @param {Page} page */
async function look(page) {
  const efficiency = await page.$eval('[aria-label=Efficiency]', ({ textContent }) => Number.parseFloat(textContent));
  return { efficiency, pixels: await colouredPixels(page) };
}

const kernels = await allKernels();
await withFirefox('#v=1&seed=1&pileup=2', async (page, errors) => {
  const all = await look(page);
  assert(all.efficiency > 90 && all.pixels > 2000, `at the default cuts: ${JSON.stringify(all)}`);
  await openLosses(page);
  await changeCut(page, 'Links: Min pT', 1);
  const stiff = await look(page);
  assert(stiff.efficiency < 50 && stiff.pixels < all.pixels / 2, `above 1 GeV: ${JSON.stringify(stiff)}`);
  assert.match(await page.$eval('.losses summary', ({ textContent }) => textContent), /Min pT/);
  const alerts = await page.$$eval('[role=alert]', (found) => found.map(({ textContent }) => textContent));
  assert.deepEqual([...errors, ...alerts], []);

  const broken = { name: 'broken', code: kernels[0].code.replace('fn each(', 'fn other(') };
  assert.equal((await compileErrors(page, [broken])).length, 1, 'a broken kernel went unnoticed');
  assert.deepEqual(await compileErrors(page, kernels), []);
  console.log(`${await page.browser().version()} computes and draws, and compiles all ${kernels.length} kernels.`);
});
