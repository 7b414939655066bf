import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import sirv from 'sirv';
import { button, go, legend, open, settle, freshTest as test } from './page.ts';

test.describe('the static site', () => {
  test.use({ serviceWorkers: 'allow' });

  test('is under 600 kB at first, works under a sub-path, and then with no server', async ({ page }) => {
    const [base, files, asked] = ['/some/where/', sirv('dist/app'), []];
    const server = createServer((request, response) => {
      asked.push(request.url);
      if (!request.url.startsWith(base)) return response.writeHead(404).end();
      response.setHeader('cache-control', 'no-store');
      files(Object.assign(request, { url: request.url.slice(base.length - 1) }), response);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const address = `http://127.0.0.1:${server.address().port}${base}`;
    try {
      await page.goto(address);
      await expect(legend(page)).toContainText('tracks');
      await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
    } finally {
      server.close().closeAllConnections();
    }
    expect(asked.filter((url) => !url.startsWith(base))).toEqual([]);
    const first = [...new Set(asked.slice(0, asked.indexOf(`${base}service-worker.js`)))];
    const bytes = first.reduce(
      (sum, url) => sum + gzipSync(readFileSync(`dist/app/${url.slice(base.length) || 'index.html'}`)).length,
      0,
    );
    console.log(`The first visit fetches ${bytes} bytes, gzipped.`);
    expect(bytes).toBeLessThan(600_000);
    expect(first.join()).not.toMatch(/belle2|alice|reading/);

    await page.goto('about:blank');
    await page.goto(`${address}#v=1&experiment=belle2&seed=1&pileup=1`);
    await expect(legend(page)).toContainText('tracks');
    await button(page, 'Lessons').click();
    await expect(button(page, 'Start The Hough transform')).toBeVisible();
    await expect(page.getByRole('alert')).toHaveCount(0);
  });
});

test('switching events and experiments 200 times leaks no GPU buffer, listener or worker', async ({ page }) => {
  test.setTimeout(400_000);
  await page.addInitScript(() => {
    const live = new Set();
    Object.assign(window, { live });
    for (const [make, kind] of [
      ['createBuffer', GPUBuffer],
      ['createQuerySet', GPUQuerySet],
      ['createTexture', GPUTexture],
    ]) {
      const [create, destroy] = [GPUDevice.prototype[make], kind.prototype.destroy];
      GPUDevice.prototype[make] = function (description) {
        const made = create.call(this, description);
        live.add(made);
        return made;
      };
      kind.prototype.destroy = function () {
        live.delete(this);
        destroy.call(this);
      };
    }
  });
  const HOME = '#v=1&experiment=trackml&seed=2&pileup=1';
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const census = async () => {
    await go(page, HOME);
    // The count includes listeners that only wait to be collected, which can take several rounds.
    for (let round = 0; round < 4; round++) {
      await page.waitForTimeout(250);
      await session.send('HeapProfiler.collectGarbage');
    }
    const { metrics } = await session.send('Performance.getMetrics');
    const listeners = metrics.find(({ name }) => name === 'JSEventListeners').value;
    return { buffers: await page.evaluate(() => window.live.size), listeners, workers: page.workers().length };
  };
  const experiments = ['trackml', 'cms', 'belle2', 'panda'];
  // Most are left as soon as their hits are drawn, in the middle of a run, and every fifth is seen to its end.
  const visit = (index, isWhole = index % 5 === 0) =>
    page.evaluate(
      async ([experiment, seed, shown]) => {
        location.hash = `#v=1&experiment=${experiment}&seed=${seed}&pileup=0&gun.count=3`;
        const isOpen = () => document.querySelector('nav option:checked').textContent.includes(`seed ${seed} `);
        while (!isOpen() || !document.querySelector(shown)) await new Promise(requestAnimationFrame);
      },
      [experiments[index % 4], 100 + index, isWhole ? '.flow strong' : '.legend'],
    );
  await page.setViewportSize({ width: 960, height: 360 });
  await open(page, HOME);
  for (let index = 0; index < 4; index++) {
    await visit(index, true);
    await settle(page);
  }
  const before = await census();
  for (let index = 4; index < 204; index++) await visit(index);
  const after = await census();
  console.log('Before and after:', before, after);
  for (const key of Object.keys(before)) expect(after[key], key).toBeLessThanOrEqual(before[key]);
  await expect(page.getByRole('alert')).toHaveCount(0);
});
