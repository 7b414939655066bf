import { defineConfig } from '@playwright/test';
import { findBrowser, SOFTWARE_WEBGPU } from './tools/browser.mjs';

const PORT = 5183;

// The tests drive the built app, on SwiftShader whatever the machine has, so that they see the same numbers everywhere.
export default defineConfig({
  testDir: 'e2e',
  workers: 2,
  timeout: 300_000,
  expect: { timeout: 60_000 },
  reporter: 'list',
  use: {
    baseURL: `http://127.0.0.1:${PORT}`,
    viewport: { width: 1280, height: 720 },
    colorScheme: 'dark',
    reducedMotion: 'reduce',
    serviceWorkers: 'block',
    actionTimeout: 60_000,
    permissions: ['clipboard-read', 'clipboard-write'],
    launchOptions: { executablePath: await findBrowser(), args: SOFTWARE_WEBGPU },
  },
  webServer: { command: `node bin/sagitta.js --no-open --port ${PORT}`, port: PORT },
});
