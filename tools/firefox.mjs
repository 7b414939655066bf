// Opens the built app in headless Firefox, whose WebGPU shares nothing with Chromium's or Node's.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';

const DRIVERS = '/usr/share/vulkan/icd.d';
const PREFS = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  // The page is at 127.0.0.1, and Firefox is to call nothing else.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.update.enabled': false,
  'browser.region.network.url': '',
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
};

function findFirefox() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = folders.flatMap((folder) => ['firefox-esr', 'firefox'].map((name) => join(folder, name)));
  const found = [process.env.SAGITTA_FIREFOX ?? '', ...onPath].find(existsSync);
  if (!found) throw new Error('no Firefox: install firefox-esr, or name one in SAGITTA_FIREFOX');
  return found;
}

/** @typedef {import('puppeteer-core').Page} Page */

/**
 * Until nothing is left to compute or draw.
 * @param {Page} page
 */
async function settle(page) {
  await new Promise((resolve) => setTimeout(resolve, 200));
  await page.waitForSelector('[data-status=idle]');
}

/**
 * Runs on lavapipe where that is installed, so that every machine sees the same.
 * @param {string} hash the link to open.
 * @param {(page: Page, errors: string[]) => Promise<void>} use
 */
export async function withFirefox(hash, use) {
  const lavapipe = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith('lvp_icd'));
  const driver = lavapipe ? { VK_ICD_FILENAMES: join(DRIVERS, lavapipe) } : {};
  const browser = await launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    extraPrefsFirefox: PREFS,
    env: { XDG_RUNTIME_DIR: tmpdir(), MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', ...driver, ...process.env },
    defaultViewport: { width: 1280, height: 720 },
    timeout: 120_000,
    protocolTimeout: 600_000,
  });
  const server = spawn(process.execPath, ['bin/sagitta.js', '--no-open', '--port', '0']);
  try {
    const [url] = String((await once(server.stdout, 'data'))[0]).match(/http\S+/) ?? [''];
    const page = await browser.newPage();
    /** @type {string[]} */
    const errors = [];
    page.on('pageerror', (error) => errors.push(String(error)));
    page.setDefaultTimeout(300_000);
    await page.evaluateOnNewDocument(() => {
      const { requestDevice } = GPUAdapter.prototype;
      GPUAdapter.prototype.requestDevice = async function (wanted) {
        const device = await requestDevice.call(this, { ...wanted, requiredLimits: {} });
        device.addEventListener('uncapturederror', ({ error }) => reportError(new Error(error.message)));
        return device;
      };
    });
    await page.goto(`${url}${hash}`);
    await page.waitForSelector('.legend');
    await settle(page);
    await use(page, errors);
  } finally {
    server.kill();
    await browser.close();
  }
}

/**
 * Types a cut's value. Gives the milliseconds until the frame that shows its tracks, and until its losses are listed.
 * @param {Page} page on which the Losses tab is open.
 * @param {string} label
 * @param {number} value one that changes the number of tracks.
 */
export async function changeCut(page, label, value) {
  await page.$eval(`[aria-label="${label}, value"]`, (box) => {
    /** @type {HTMLInputElement} */ (box).focus();
    /** @type {HTMLInputElement} */ (box).select();
  });
  await page.keyboard.type(String(value));
  const watch = await page.evaluateHandle(() => {
    const legend = () => document.querySelector('.legend')?.textContent;
    const funnel = () => document.querySelector('[aria-label=Funnel]');
    const [oldLegend, oldFunnel] = [legend(), funnel()];
    /** @param {() => unknown} isReached */
    const frameAfter = async (isReached) => {
      while (!isReached()) await new Promise((resolve) => setTimeout(resolve, 5));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      return performance.now();
    };
    const pressed = new Promise((resolve) => addEventListener('keydown', () => resolve(performance.now()), true));
    const times = pressed.then(async (start) => ({
      drawnMs: (await frameAfter(() => legend() !== oldLegend)) - start,
      lossesMs: (await frameAfter(() => funnel() && funnel() !== oldFunnel)) - start,
    }));
    return { times };
  });
  await page.keyboard.press('Enter');
  const times = await watch.evaluate((own) => own.times);
  await settle(page);
  return times;
}

/** @param {Page} page */
export async function openLosses(page) {
  await page.locator('[role=tab]::-p-text(Losses)').click();
  await page.waitForSelector('[aria-label=Funnel]');
}
