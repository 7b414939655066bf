import { readdirSync, readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import {
  button,
  card,
  colouredPixels,
  downloaded,
  expectAccessible,
  freshTest,
  go,
  legend,
  open,
  settle,
  test,
  type,
} from './page.ts';

const lesson = (page) => card(page, 'The lesson');
const choose = (page, name, json) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name, mimeType: 'application/json', buffer: Buffer.from(JSON.stringify(json)) });

async function pickRow(page, table, text) {
  await button(page, 'Tables').click();
  await page.getByRole('radio', { name: table }).click();
  await page.locator('.virtual tbody tr', { hasText: text }).first().click();
  await button(page, 'Tables').click();
}

/** What a pupil does at each step: types into a slider's box, or something else. */
const SOLUTIONS = {
  'hits-to-tracks': [
    (page) => pickRow(page, 'Hits'),
    async (page) => {
      await button(page, 'Play').click();
      await page.getByLabel('Place in the walk').press('End');
    },
    { 'Links: Min pT': 0.1 },
  ],
  curvature: [
    { 'Particle gun: pT': 0.6 },
    { 'Particle gun: pT': 90 },
    { 'Simulation: Field': 3.8 },
    { 'Simulation: Material': 0.2 },
  ],
  'pile-up': [
    { 'Simulation: Collisions': 18 },
    { 'Simulation: Collisions': 45 },
    { 'Simulation: Hit errors': 0.3, 'Simulation: Material': 0.3 },
  ],
  'efficiency-and-fakes': [
    { 'Track finding: Min score': 9 },
    { 'Track finding: Min score': 2.2 },
    { 'Simulation: Noise': 0, 'Simulation: Hit errors': 1 },
  ],
  kalman: [
    (page) => page.getByRole('slider', { name: 'Kalman step' }).press('Home'),
    (page) => page.getByRole('slider', { name: 'Kalman step' }).press('End'),
    { 'Simulation: Material': 6 },
  ],
  k0s: [
    (page) => pickRow(page, 'Vertices', 'secondary'),
    { 'Particle gun: pT': 2 },
    { 'Secondary vertices: Min flight': 3 },
  ],
  hough: [
    (page) => pickRow(page, 'Hits'),
    (page) => card(page, 'Heat map').locator('.clickable').first().click(),
    { 'Circles: Min votes': 13 },
  ],
  'acts-seeding': [
    { 'ACTS seeding: impactMax': 0.5 },
    { 'ACTS seeding: cotThetaMax': 30, 'ACTS seeding: rMinMiddle': 40, 'ACTS seeding: minPt': 0.15 },
    { 'ACTS seeding: maxSeedsPerSpM': 0, 'ACTS seeding: impactMax': 0.5 },
  ],
};

test('every step of every lesson starts unsolved and can be solved, and the cuts from before come back', async ({
  page,
}) => {
  test.setTimeout(400_000);
  await open(page, '#v=1&experiment=trackml&seed=2&pileup=1');
  await type(page, 'Links: Min pT', 0.77);
  await button(page, 'Lessons').click();
  await expectAccessible(page);
  await button(page, 'Start From hits to tracks').click();
  expect(readdirSync('lessons').map((file) => file.slice(2, -5))).toEqual(Object.keys(SOLUTIONS));
  for (const [name, steps] of Object.entries(SOLUTIONS)) {
    for (const [index, solution] of steps.entries()) {
      await test.step(`${name}, step ${index + 1}`, async () => {
        await expect(page).toHaveURL(new RegExp(`lesson=${name}&step=${index + 1}$`));
        await expect(lesson(page)).toContainText(`Step ${index + 1} of ${steps.length}`);
        await expect(lesson(page)).toHaveAttribute('data-ready', 'true');
        expect(await lesson(page).getAttribute('data-done')).toBe('false');
        if (typeof solution === 'function') await solution(page);
        else for (const [label, value] of Object.entries(solution)) await type(page, label, value);
        await expect(lesson(page)).toHaveAttribute('data-done', 'true');
        await expect(page.getByRole('alert')).toHaveCount(0);
        await page.getByRole('button', { name: /^(Next|Next lesson|Finish)$/ }).click();
      });
    }
  }
  await expect(page.getByLabel('Links: Min pT, value', { exact: true })).toHaveValue('0.77');
  await expect(page).toHaveURL(/seed=2&pileup=1&links.minPt=0.77/);
  expect(await page.evaluate(() => JSON.parse(localStorage.sagitta).cuts.trackml)).toEqual({ 'links.minPt': 0.77 });

  // The last lesson has compiled the seeding's kernels.
  await test.step("ACTS's settings are dropped, edited and taken home", async () => {
    await choose(page, 'mine.json', { minPt: 0.3, impactMax: 2, zBinEdges: [-2000, 0, 2000], deltaPhiMax: 1 });
    await expect(page.getByText(/mine.json: ignored the unknown key "deltaPhiMax"/)).toBeVisible();
    await expect(page.getByRole('list', { name: 'Particles without a true seed' })).toContainText('Too soft (minPt)');
    await card(page, 'ACTS seeding').getByRole('button', { name: /more$/ }).click();
    await page.getByLabel('zBinsCustomLooping').fill('[2, 1]');
    await page.keyboard.press('Enter');
    await page.getByLabel(/^Show the .*doublets/).check();
    await expect(legend(page)).toContainText(/\d doublets/);
    await expectAccessible(page);
    const python = String(await downloaded(page, button(page, 'Python')));
    expect(python).toContain('minPt=0.3 * u.GeV,');
    expect(python).toContain('zBinsCustomLooping=[2, 1],');
  });
});

test("the walk, a teacher's lesson, the gun, a presentation and the gallery", async ({ page }) => {
  await open(page, '#v=1&experiment=trackml&seed=2&pileup=1&view=rphi');

  await test.step('the walk grows the real tracks outward, and waits when it is paused', async () => {
    const tracks = (await legend(page).textContent()).match(/(\d+) tracks/)[1];
    const walk = card(page, 'Walk through the chain');
    await page.emulateMedia({ reducedMotion: 'no-preference' });
    await button(page, 'Play').click();
    await expect(walk).toContainText('Hits. Each layer');
    await button(page, 'Pause').click();
    const scrubber = page.getByLabel('Place in the walk');
    const paused = await scrubber.inputValue();
    await page.waitForTimeout(700);
    expect(await scrubber.inputValue()).toBe(paused);
    const spreadAt = async (time) => {
      await scrubber.fill(String(time));
      await settle(page);
      const places = (await colouredPixels(page)).map(({ y }) => y);
      return Math.max(...places) - Math.min(...places);
    };
    expect(await spreadAt(5)).toBeLessThan(0.5 * (await spreadAt(20)));
    const fit = (await walk.locator('li').allTextContents()).indexOf('Track fit');
    await scrubber.fill(String(20 * (fit + 1)));
    await expect(walk).toContainText(`→ ${tracks} tracks`);
    await expectAccessible(page);
    await button(page, 'End the walk').click();
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await button(page, 'Play').click();
    await expect(scrubber).toHaveValue('20');
    await expect(scrubber).toHaveValue('40');
    await button(page, 'End the walk').click();
  });

  await test.step('a copy of a lesson is edited and loaded, and its text stays text', async () => {
    await button(page, 'Lessons').click();
    const copy = await downloaded(page, button(page, 'Save a copy of Curvature and momentum'));
    expect(String(copy)).toBe(readFileSync('lessons/2-curvature.json', 'utf8'));
    await button(page, 'Close').click();
    const own = JSON.parse(copy);
    own.steps[1].controls = ['gun.speed'];
    await choose(page, 'mine.json', own);
    await expect(page.getByRole('alert')).toContainText('mine.json, step 2: trackml has no control "gun.speed"');
    await expect(lesson(page)).toHaveCount(0);
    await button(page, 'Dismiss').click();
    own.steps.length = 1;
    own.title = own.steps[0].text = '<img src=x onerror=alert(1)> & <b>so</b>';
    await choose(page, 'mine.json', own);
    await expect(lesson(page).getByText(own.title)).toHaveCount(2);
    await expect(lesson(page).locator('img, b')).toHaveCount(0);
    await settle(page);
    await expectAccessible(page);
    await button(page, 'Leave the lesson').click();
    await expect(page).toHaveURL(/seed=2&pileup=1/);
  });

  await test.step('the gun fires alone, and its sliders leave one entry in the list', async () => {
    await page.getByRole('tab', { name: 'Simulation' }).click();
    await type(page, 'Particle gun: Particles', 7);
    await type(page, 'Simulation: Collisions', 0);
    await type(page, 'Simulation: Field', 3);
    await expect(legend(page)).toContainText(/\b7 tracks/);
    await expect(page.getByLabel('Open event').locator('option')).toHaveCount(2);
    await expect(page).toHaveURL(/pileup=0&gun.count=7&simulation.field=3/);
    await type(page, 'Simulation: Field', 99);
    await expect(page.getByRole('alert')).toContainText('simulation.field must be a number from 0.2 to 4 T');
    await button(page, 'Dismiss').click();
  });

  await test.step('a presentation has only the chosen sliders, which its link and embed code keep', async () => {
    await button(page, 'Present').click();
    await button(page, 'Choose the sliders').click();
    for (const key of ['simulation.pileup', 'links.minPt', 'finding.maxChi2'])
      await button(page, `Remove ${key}`).click();
    await page.getByLabel('Add a slider').selectOption('gun.pt');
    await expect(page.getByRole('slider')).toHaveCount(1);
    await expect(page).toHaveURL(/mode=present&sliders=gun.pt$/);
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await button(page, 'Export').click();
    await button(page, 'Copy embed code').click();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^<iframe .*gun.count=7&amp;.*mode=embed&amp;sliders=gun.pt&amp;theme=dark"/,
    );
    await page.keyboard.press('Escape');
  });

  await test.step('the gallery has a picture and a paper for each experiment', async () => {
    await button(page, 'Gallery').click();
    await expect(page.locator('.tiles cite')).toHaveCount(15);
    await page.waitForFunction(() => [...document.querySelectorAll('.tiles img')].every((image) => image.naturalWidth));
    await expectAccessible(page);
    await button(page, 'Open COMET').click();
    await expect(legend(page)).toContainText('3 tracks');
    await expect(card(page, 'Heat map').locator('image')).toBeVisible();
  });

  await test.step('an embedded page leaves the saved cuts alone', async () => {
    const saved = await page.evaluate(() => localStorage.sagitta);
    await go(page, '#v=1&experiment=trackml&seed=2&pileup=1&links.minPt=3&mode=embed');
    await expect(button(page, 'Open in Sagitta')).toBeVisible();
    await expect(page.getByRole('slider')).toHaveCount(0);
    expect(await page.evaluate(() => localStorage.sagitta)).toBe(saved);
  });
});

freshTest.describe('on a tablet', () => {
  freshTest.use({ viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true });

  freshTest('everything fits, a tap selects, and two fingers zoom', async ({ page }) => {
    await open(page, '#v=1&experiment=trackml&seed=1&pileup=0&gun.count=1&gun.phi=0&gun.pt=50&view=rphi');
    for (const name of ['The chain', 'The event', 'The answer'])
      await expect(card(page, name)).toBeInViewport({ ratio: 0.99 });
    const { x, y, width, height } = await page.locator('canvas').boundingBox();
    const [middleX, middleY] = [x + width / 2, y + height / 2];
    await page.touchscreen.tap(middleX + 150, middleY + 13);
    await expect(page).toHaveURL(/select=(track|hit)/);
    const distance = () =>
      Number(
        page
          .url()
          .match(/camera=([^&]*)/)[1]
          .split(',')[3],
      );
    const before = distance();
    const session = await page.context().newCDPSession(page);
    const touch = (kind, apart) =>
      session.send('Input.dispatchTouchEvent', {
        type: kind,
        touchPoints: apart ? [-1, 1].map((side) => ({ x: middleX + side * apart, y: middleY })) : [],
      });
    await touch('touchStart', 50);
    await touch('touchMove', 100);
    await touch('touchMove', 150);
    await touch('touchEnd');
    await expect.poll(distance).toBeLessThan(before / 2);
  });
});
