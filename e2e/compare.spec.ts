import { expect } from '@playwright/test';
import { card, colouredPixels, figure, legend, open, test } from './page.ts';

const FOLDER = {
  'a-assignment.csv': 'hit_id,track_id\n1,0\n2,3\n',
  'a-tracks.csv': 'track_id,d0,z0,phi,theta,qop,vertex_id\n0,0,5,1,1.5,0.5,0\n3,0,5,-2,1,-1,0\n',
  'a-vertices.csv': 'vertex_id,kind,x,y,z,ntracks\n0,primary,0,0,5,2\n',
  'summary.json': JSON.stringify({
    format: 'sagitta-summary',
    formatVersion: 1,
    events: [{ name: 'a', experiment: 'trackml', quality: { efficiency: 0.625 } }],
  }),
};

test('a reco folder opens without WebGPU, and says that it was read', async ({
  playwright,
  launchOptions,
  baseURL,
}) => {
  const files = Object.entries(FOLDER).map(([name, text]) => ({
    name,
    mimeType: 'text/plain',
    buffer: Buffer.from(text),
  }));
  const browser = await playwright.chromium.launch({ executablePath: launchOptions.executablePath, args: [] });
  const page = await browser.newPage({ baseURL, colorScheme: 'dark' });
  await open(page, '#v=1&experiment=trackml&seed=1&pileup=1');
  await page.locator('header input[type=file]').setInputFiles(files);
  await expect(card(page, 'The answer')).toContainText('Read from the reco folder');
  await expect(figure(page, 'Efficiency')).toHaveText('62.5%');
  await expect(legend(page)).toContainText(/2 tracks.*1 primary vertex/);
  await expect.poll(async () => (await colouredPixels(page)).length).toBeGreaterThan(100);
  await page.getByRole('button', { name: 'Tables', exact: true }).click();
  await page.getByRole('row').last().click();
  await expect(card(page, 'The answer')).toContainText(/Track 3.*Vertex 0/);
  await browser.close();
});
