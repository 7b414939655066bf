import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { PNG } from 'pngjs';
import { openKeeper } from './kept-device.ts';

/** Fails a test in which the page throws, and keeps the page to WebGPU's default limits. */
async function watched(page, use) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.addInitScript(() => {
    if (!globalThis.GPUAdapter) return;
    const { requestDevice } = GPUAdapter.prototype;
    GPUAdapter.prototype.requestDevice = function (wanted) {
      return requestDevice.call(this, { ...wanted, requiredLimits: {} });
    };
  });
  await use(page);
  expect(errors).toEqual([]);
}

/** For a test of the device itself, or of a browser that is set up otherwise. It compiles its kernels anew. */
export const freshTest = base.extend({ page: ({ page }, use) => watched(page, use) });

export const test = base.extend({
  keeper: [
    async ({ browser }, use, { project }) => {
      const keeper = await openKeeper(browser, project);
      await use(keeper);
      await keeper.close();
    },
    { scope: 'worker' },
  ],
  page: async ({ keeper }, use) => {
    const page = await keeper.newPage();
    await watched(page, use);
    await page.close();
  },
});

export function sagitta(...words) {
  return execFileSync(process.execPath, ['bin/sagitta.js', ...words], {
    env: { ...process.env, SAGITTA_ADAPTER: 'swiftshader', SAGITTA_LIMITS: 'default' },
  });
}

export const figure = (page, name) => page.getByRole('status', { name, exact: true });
export const legend = (page) => page.getByRole('region', { name: 'Legend' });
export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const answer = (page) => card(page, 'The answer').getByRole('tabpanel');
export const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Until nothing is left to compute or draw. */
export async function settle(page) {
  await page.waitForTimeout(150);
  await page.locator('[data-status=idle]').waitFor();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

export async function open(page, hash = '') {
  await page.goto(`/${hash}`);
  await expect(legend(page)).toContainText(/hits|tracks/);
  await settle(page);
}

/** Follows a link without loading the page again, which saves compiling the kernels. */
export async function go(page, hash) {
  await page.evaluate((to) => void Object.assign(location, { hash: to }), hash);
  await settle(page);
}

export async function type(page, label, value) {
  await page.getByLabel(`${label}, value`, { exact: true }).fill(String(value));
  await page.keyboard.press('Enter');
}

export async function percentOf(page, name) {
  return Number.parseFloat(await figure(page, name).textContent());
}

/** The pixels of the event that have a colour, which hits and the detector hardly do. */
export async function colouredPixels(page, has = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 60) {
  const { data, width, height } = PNG.sync.read(
    await page
      .locator('canvas')
      .screenshot({ style: '.legend, .scale, .messages, .tip, .play { visibility: hidden }' }),
  );
  const found = [];
  for (let i = 0; i < width * height; i++)
    if (has(data[4 * i], data[4 * i + 1], data[4 * i + 2])) found.push({ x: i % width, y: Math.floor(i / width) });
  return found;
}

export async function downloaded(page, locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), locator.click()]);
  return readFileSync(await download.path());
}

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}
