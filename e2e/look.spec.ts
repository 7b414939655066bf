import { expect } from '@playwright/test';
import { PNG } from 'pngjs';
import {
  answer,
  button,
  card,
  colouredPixels,
  downloaded,
  expectAccessible,
  legend,
  open,
  settle,
  test,
  type,
} from './page.ts';

const heading = (page) => answer(page).getByRole('heading', { level: 3 }).last();

/** The coloured pixel furthest from the centre, where least else is near. */
async function outermost(page, has) {
  await settle(page);
  const { width, height } = await page.locator('canvas').boundingBox();
  const pixels = (await colouredPixels(page, has)).filter(
    ({ x, y }) => x > 5 && y > 45 && x < width - 5 && y < height - 5,
  );
  expect(pixels.length).toBeGreaterThan(0);
  return pixels.reduce((best, pixel) =>
    Math.hypot(pixel.x - width / 2, pixel.y - height / 2) > Math.hypot(best.x - width / 2, best.y - height / 2)
      ? pixel
      : best,
  );
}

test('what is drawn can be picked in every view, through the fisheye, and what is hidden cannot', async ({ page }) => {
  await open(page, '#v=1&seed=2&pileup=1&layers=fit&fisheye=3');
  const canvas = page.locator('canvas');
  for (const view of ['3D', 'r–φ', 'r–z']) {
    await page.getByRole('radio', { name: view }).check();
    const position = await outermost(page);
    await canvas.hover({ position });
    await expect(page.locator('.tip')).toHaveText(/^Track \d+: pT/);
    await canvas.click({ position });
    await expect(heading(page)).toHaveText(/^Track \d+$/);
    await page.keyboard.press('Escape');
    await page.mouse.move(0, 0);
  }
  const position = await outermost(page);
  await button(page, 'Show Track fit').click();
  await settle(page);
  await canvas.click({ position });
  await expect(answer(page)).toContainText('Click a hit');

  const isLit = (r, g, b) => r + g + b > 200;
  for (const [stage, name] of [
    ['Links', 'Link'],
    ['Tracklets', 'Tracklet'],
    ['Primary vertices', 'Vertex'],
    ['Hit grid', 'Hit'],
  ]) {
    await button(page, `Show ${stage}`).click();
    await canvas.click({ position: await outermost(page, isLit) });
    await expect(heading(page)).toHaveText(new RegExp(`^${name} \\d+$`));
    await page.keyboard.press('Escape');
    await button(page, `Show ${stage}`).click();
  }
});

test("tables and the inspector tell an object's story, and follow each other", async ({ page }) => {
  await open(page);
  await button(page, 'Tables').click();
  const table = page.getByRole('grid');
  for (let click = 0; click < 2; click++) await button(table, 'pT').click();
  const rows = table.locator('tbody tr');
  const pts = (await rows.locator('td:nth-child(2)').allTextContents()).map(Number);
  expect(pts).toEqual(pts.toSorted((a, b) => b - a));
  expect(pts.length).toBeLessThan(40);

  await rows.nth(0).click();
  await expect(heading(page)).toHaveText(`Track ${await rows.nth(0).locator('td').first().textContent()}`);
  await expect(answer(page)).toContainText(/q\/p.* ± .*Ancestry.*Stiff.*Kalman steps/);
  await expect(
    page
      .getByRole('img', { name: /ellipses at/ })
      .locator('path')
      .first(),
  ).toBeAttached();
  await expectAccessible(page);
  await page.keyboard.press('Shift+ArrowDown');
  await expect(card(page, 'Invariant mass')).toContainText(/2 tracks.*As pions[\d.]+ GeV/);

  await expect(answer(page)).toContainText('Ancestry');
  await answer(page).locator('.refs button').first().click();
  await expect(heading(page)).toHaveText(/^Hit \d+$/);
  await expect(answer(page)).toContainText(/Search windows and partners.*pixel.*mrad.*\d+ outward/);
  await expect(table.locator('[aria-selected=true] td').first()).toHaveText(
    (await heading(page).textContent()).slice(4),
  );

  const scale = await page.locator('.scale').textContent();
  await button(page, 'Fly to the selection').click();
  await expect(page.locator('.scale')).not.toHaveText(scale);
  await page.getByLabel('Camera').selectOption('whole');
  await expect(page.locator('.scale')).toHaveText(/ m$|500 mm/);
});

test('display settings change the picture and not the result, and the view is saved at any size', async ({ page }) => {
  await open(page, '#v=1&seed=1&pileup=6&view=rphi');
  const figures = await page.locator('.figures').textContent();
  const before = await colouredPixels(page);
  await button(page, 'Display').click();
  await type(page, 'Wedge direction', 90);
  await type(page, 'Wedge cut away', 180);
  await type(page, 'Show pT above', 0.5);
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await expect(legend(page)).toContainText(/\d+ of \d+ tracks.*Display filter: pT > 0.5 GeV, 180° cut away/);
  const { height } = await page.locator('canvas').boundingBox();
  const above = (pixels) => pixels.filter(({ y }) => y < height / 2 - 30).length;
  expect(above(before)).toBeGreaterThan(3000);
  await expect.poll(async () => above(await colouredPixels(page))).toBe(0);
  await expect(page.locator('.figures')).toHaveText(figures);

  for (const [colouring, key] of [
    ['charge', 'positive'],
    ['vertex', 'each vertex'],
    ['pass', 'Stiff'],
    ['truth', 'duplicate'],
  ]) {
    const picture = await page.locator('canvas').screenshot({ style: '.legend { visibility: hidden }' });
    await page.getByLabel('Colour', { exact: true }).selectOption(colouring);
    await expect(legend(page)).toContainText(key);
    // Where each vertex has its own colour, the key of the hardest one would be wrong.
    await expect(legend(page).getByText('hardest')).toHaveCount(colouring === 'vertex' ? 0 : 1);
    await expect
      .poll(async () =>
        picture.equals(await page.locator('canvas').screenshot({ style: '.legend { visibility: hidden }' })),
      )
      .toBe(false);
  }

  await button(page, 'Light theme').click();
  await button(page, 'Export').click();
  await page.getByLabel('Picture width').fill('1001');
  await page.getByLabel('Picture height').fill('703');
  await page.keyboard.press('Enter');
  await expectAccessible(page);
  const picture = PNG.sync.read(await downloaded(page, button(page, 'Save PNG')));
  expect([picture.width, picture.height, ...picture.data.subarray(0, 4)]).toEqual([1001, 703, 0xf8, 0xf9, 0xfb, 255]);
  expect(picture.data.filter((channel) => channel < 150).length).toBeGreaterThan(2000);
});

test("methods are shown side by side, and the automaton's cells by level", async ({ page }) => {
  await open(page, '#v=1&seed=2&pileup=2');
  await page.getByLabel('Track finding: Method').selectOption('automaton');
  await expect(page.getByRole('table', { name: 'Track finding: methods compared' })).toContainText(
    /Best-hit following.*% *\d.* ms.*Cellular automaton.*% *\d.* ms/,
  );
  await page.getByLabel('Colour', { exact: true }).selectOption('level');
  await expect(legend(page)).toContainText(/level 1.*tracklets/);

  // This stage's layer must not be taken for the highlight of what is selected, and stay.
  await button(page, 'Show Selection').click();
  await expect(legend(page)).toContainText('selected');
  for (const stage of ['Selection', 'Tracklets', 'Track fit', 'Primary vertices', 'Secondary vertices'])
    await button(page, `Show ${stage}`).click();
  await expect.poll(async () => (await colouredPixels(page)).length).toBe(0);
});
