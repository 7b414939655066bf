// Draws the gallery's pictures and the manual's screenshots with the built app, or only the named experiments' pictures.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findBrowser, SOFTWARE_WEBGPU } from './browser.mjs';

/** @type {Record<string, string>} By experiment, the rest of its link, where its first sample makes a poor picture. */
const VIEWS = {
  trackml: 'seed=1&pileup=5',
  'alice-its': 'seed=1&pileup=1&minPt=1',
  'alice-tpc': 'seed=1&pileup=1',
  cms: 'seed=1&pileup=6&view=rphi',
  'cms-phase1': 'seed=1&pileup=6',
  odd: 'seed=1&pileup=5',
  atlas: 'seed=1&pileup=6',
  lhcb: 'seed=7&pileup=6',
  'lhcb-strips': 'seed=1&pileup=3',
  cbm: 'seed=1&pileup=4',
  panda: 'seed=1&pileup=20&timeSpan=500',
  comet: 'seed=4&pileup=3&layers=detector,outlines,scan,fit',
  belle2: 'seed=1&pileup=1',
  telescope: 'seed=1&pileup=40',
  custom: 'seed=1&pileup=4',
};

const server = spawn(process.execPath, ['bin/sagitta.js', '--no-open', '--port', '0']);
const [address] = String(await once(server.stdout, 'data')).match(/http\S+/) ?? [];
const browser = await chromium.launch({ executablePath: await findBrowser(), args: SOFTWARE_WEBGPU });
const page = await browser.newPage({
  colorScheme: 'dark',
  reducedMotion: 'reduce',
  viewport: { width: 1600, height: 900 },
});

/** @param {string} link */
async function show(link) {
  await page.goto(`${address}#v=1&${link}`);
  await page.waitForTimeout(500);
  await page.locator('[data-status=idle]').waitFor({ timeout: 300_000 });
  await page.waitForTimeout(1000);
}

async function drawScreens() {
  await show('experiment=trackml&seed=1&pileup=5');
  await page.screenshot({ path: 'docs/screenshot.png' });
  await show('experiment=trackml&seed=1&pileup=20&links.maxZ0=25');
  await page.locator('.figures').screenshot({ path: 'docs/warning.png' });
}

async function drawSeeding() {
  await page.setViewportSize({ width: 1440, height: 810 });
  const [{ link }] = JSON.parse(readFileSync('lessons/8-acts-seeding.json', 'utf8')).steps;
  await show(link.replace('v=1&', ''));
  const card = page.getByRole('region', { name: 'ACTS seeding' });
  await card.evaluate((element) => element.scrollIntoView());
  await page.screenshot({ path: 'docs/acts-seeding.png' });
  await show(link.replace('v=1&', '').replace('grid,actsSeeding', 'grid,actsSeeding-doublets'));
  await card.getByRole('button', { name: /more$/ }).click();
  await card.getByRole('heading', { name: 'Grid' }).evaluate((element) => element.scrollIntoView());
  await page.getByRole('radio', { name: 'η' }).evaluate((element) => element.scrollIntoView());
  await page.screenshot({ path: 'docs/acts-doublets.png' });
}

/** @param {string[]} names */
async function drawGallery(names) {
  await page.setViewportSize({ width: 800, height: 491 });
  mkdirSync('public/gallery', { recursive: true });
  for (const name of names) {
    await show([`experiment=${name}`, VIEWS[name], 'mode=embed'].filter(Boolean).join('&'));
    const png = await page
      .locator('canvas')
      .screenshot({ style: '.legend, .scale, .messages, .play { visibility: hidden }' });
    const webp = await page.evaluate(async (data) => {
      const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${data}`)).blob());
      const canvas = Object.assign(document.createElement('canvas'), { width: 480, height: 270 });
      const scale = Math.max(480 / image.width, 270 / image.height);
      const [width, height] = [scale * image.width, scale * image.height];
      canvas.getContext('2d')?.drawImage(image, 240 - width / 2, 135 - height / 2, width, height);
      return canvas.toDataURL('image/webp', 0.8).split(',')[1];
    }, png.toString('base64'));
    writeFileSync(`public/gallery/${name}.webp`, Buffer.from(webp, 'base64'));
  }
}

async function drawDetectorPanel() {
  await page.setViewportSize({ width: 1280, height: 720 });
  await show('experiment=custom&seed=1&pileup=1');
  const folder = mkdtempSync(join(tmpdir(), 'sagitta-'));
  execFileSync(process.execPath, ['bin/sagitta.js', 'simulate', 'custom', '--pileup', '5', '--out', folder]);
  const rows = readFileSync(join(folder, 'event000000001-hits.csv'), 'utf8').trim().split('\n');
  rmSync(folder, { recursive: true });
  const buffer = Buffer.from(rows.map((row) => row.split(',').slice(1, 4).join()).join('\n'));
  await page.locator('input[type=file]').setInputFiles({ name: 'bare.csv', mimeType: 'text/plain', buffer });
  await page.getByLabel('Field along z').fill('2');
  await page.getByRole('button', { name: 'Open', exact: true }).click();
  await page
    .getByText(/Calibrated on/)
    .first()
    .waitFor({ state: 'attached', timeout: 300_000 });
  await page.getByRole('button', { name: 'Detector', exact: true }).click();
  await page.getByRole('button', { name: 'cylinder 3', exact: true }).click();
  await page.locator('[data-status=idle]').waitFor({ timeout: 300_000 });
  await page.waitForTimeout(1000);
  await page.screenshot({ path: 'docs/detector.png' });
}

const chosen = process.argv.slice(2);
if (chosen[0] === 'acts-seeding') await drawSeeding();
else if (chosen.length) await drawGallery(chosen);
else {
  const folders = readdirSync('src/experiments', { withFileTypes: true }).filter((entry) => entry.isDirectory());
  await drawScreens();
  await drawGallery(folders.map(({ name }) => name));
  await drawDetectorPanel();
  await drawSeeding();
}
await browser.close();
server.kill();
