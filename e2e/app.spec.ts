import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import {
  button,
  card,
  colouredPixels,
  downloaded,
  expectAccessible,
  figure,
  freshTest,
  legend,
  open,
  percentOf,
  sagitta,
  settle,
  test,
  type,
} from './page.ts';

test('opens on a reconstructed sample, and a slider reruns what follows it', async ({ page, baseURL }) => {
  const elsewhere = [];
  page.on('request', (request) => request.url().startsWith(baseURL) || elsewhere.push(request.url()));
  await open(page);
  expect(await percentOf(page, 'Efficiency')).toBeGreaterThan(97);
  await expect(page.getByRole('contentinfo')).toContainText(/upload.*readback.*GPU time.*swiftshader/i);
  await expect(card(page, 'Links').locator('[data-curve=true]').first()).toBeVisible();
  await expectAccessible(page);
  const all = (await colouredPixels(page)).length;
  expect(all).toBeGreaterThan(10_000);

  const slider = page.getByRole('slider', { name: 'Links: Min pT' });
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width } = await slider.boundingBox();
  await page.mouse.move(x + 0.15 * width, y + 7);
  await page.mouse.down();
  await page.mouse.move(x + 0.7 * width, y + 7, { steps: 12 });
  await page.mouse.up();
  await settle(page);
  expect(await percentOf(page, 'Efficiency')).toBeLessThan(80);
  expect((await colouredPixels(page)).length).toBeLessThan(0.9 * all);
  await expect(card(page, 'Hit grid').locator('.time')).toHaveAttribute('data-reused', 'true');
  await expect(card(page, 'Track fit').locator('.time')).toHaveAttribute('data-reused', 'false');

  await button(page, 'Show Track fit').click();
  await expect.poll(async () => (await colouredPixels(page)).length).toBeLessThan(1500);
  for (const stage of ['Links', 'Tracklets', 'Track finding']) {
    const drawn = (await colouredPixels(page)).length;
    await button(page, `Show ${stage}`).click();
    await expect.poll(async () => (await colouredPixels(page)).length).toBeGreaterThan(drawn + 100);
    await button(page, `Show ${stage}`).click();
    await settle(page);
  }

  await button(page, 'Region').click();
  const map = await page.getByRole('application', { name: 'Map of η and φ' }).boundingBox();
  await page.mouse.move(map.x + 0.3 * map.width, map.y + 0.1 * map.height);
  await page.mouse.down();
  await page.mouse.move(map.x + 0.7 * map.width, map.y + 0.5 * map.height);
  await page.mouse.up();
  await page.keyboard.press('ArrowDown');
  await expect(card(page, 'The answer')).toContainText(/in the region with η from −1\.\d+ to 1\.\d+ and φ from −0\.\d/);
  await page.keyboard.press('Escape');
  await button(page, 'Whole event').click();
  await expect(card(page, 'The answer')).not.toContainText('region');
  expect(elsewhere).toEqual([]);
});

test('opens files by picker and by drop, agrees with the command, and keeps the event when a file is broken', async ({
  page,
}, info) => {
  const folder = info.outputPath();
  const file = (kind) => join(folder, `event000000009-${kind}.csv`);
  sagitta('simulate', 'trackml', '--out', folder, '--seed', '9', '--pileup', '8');
  sagitta('reco', file('hits'), '--out', folder);
  const [{ counts, quality }] = JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8')).events;
  writeFileSync(`${file('hits')}.gz`, gzipSync(readFileSync(file('hits'))));

  await open(page);
  await page.locator('input[type=file]').setInputFiles(`${file('hits')}.gz`);
  await expect(figure(page, 'Tracks')).toHaveText(String(counts.tracks));
  const drop = async (files) => {
    const dataTransfer = await page.evaluateHandle((given) => {
      const transfer = new DataTransfer();
      for (const [name, text] of given) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await page.locator('.app').dispatchEvent('drop', { dataTransfer });
  };
  await drop(['truth', 'particles'].map((kind) => [`event000000009-${kind}.csv`, readFileSync(file(kind), 'utf8')]));
  await expect(figure(page, 'Efficiency')).toHaveText(`${(100 * quality.efficiency).toFixed(1)}%`);
  await settle(page);

  await button(page, 'Export').click();
  for (const table of ['assignment', 'tracks', 'vertices']) {
    expect(
      String(await downloaded(page, button(page, `${table}.csv`))) === readFileSync(file(table), 'utf8'),
      table,
    ).toBe(true);
  }
  await page.keyboard.press('Escape');

  await drop([['<i>bad-hits.csv', 'hit_id,x,y,z\n2,<b>,0,0\n']]);
  await expect(page.getByRole('alert')).toHaveText('<i>bad-hits.csv, line 2: x is "<b>", which is not a number');
  await expect(legend(page)).toContainText(`${counts.hits.toLocaleString('en-US')} hits`);
  await drop([['empty-hits.csv', 'hit_id,x,y,z\n']]);
  await expect(figure(page, 'Tracks')).toHaveText('0');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

freshTest('recovers from a lost device with its event and cuts', async ({ page }) => {
  await page.addInitScript(() => {
    const { requestDevice } = GPUAdapter.prototype;
    GPUAdapter.prototype.requestDevice = async function (descriptor) {
      window.lastDevice = await requestDevice.call(this, descriptor);
      return window.lastDevice;
    };
  });
  await open(page, '#v=1&seed=5&pileup=3&links.minPt=1');
  const efficiency = await percentOf(page, 'Efficiency');
  await page.evaluate(() => window.lastDevice.destroy());
  await expect(page.getByText('Sagitta has recovered')).toBeVisible();
  await expect(legend(page)).toContainText('tracks');
  await settle(page);
  expect(await percentOf(page, 'Efficiency')).toBe(efficiency);
  await expect.poll(async () => (await colouredPixels(page)).length).toBeGreaterThan(2000);
  await type(page, 'Links: Min pT', 0.1);
  await expect.poll(() => percentOf(page, 'Efficiency')).toBeGreaterThan(efficiency + 5);
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('without WebGPU it draws the hits and the truth, and says how to turn it on', async ({
  playwright,
  launchOptions,
  baseURL,
}) => {
  const browser = await playwright.chromium.launch({ executablePath: launchOptions.executablePath, args: [] });
  const page = await browser.newPage({ baseURL, colorScheme: 'dark' });
  await open(page);
  await expect(page.getByText('chrome://flags/#enable-unsafe-webgpu')).toBeVisible();
  await expect(legend(page)).toContainText('true particles');
  await expect.poll(async () => (await colouredPixels(page)).length).toBeGreaterThan(10_000);
  await browser.close();
});
