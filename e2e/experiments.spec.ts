import { expect } from '@playwright/test';
import { button, card, expectAccessible, legend, open, percentOf, settle, test } from './page.ts';

test("the chamber shows a hit's row, removed links and a track's pulls", async ({ page }) => {
  await open(page, '#v=1&experiment=alice-tpc&seed=1&pileup=1&select=hit:9000');
  expect(await percentOf(page, 'Efficiency')).toBeGreaterThan(98);
  await expect(card(page, 'Heat map')).toContainText(/Charge on row \d+ of sector \d+/);
  await expect(card(page, 'Heat map').locator('image')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Show Mutual links').click();
  await expect(legend(page)).toContainText('removed links');
  await button(page, 'Tables').click();
  await page.getByRole('radio', { name: 'Tracks' }).click();
  await page.locator('.virtual tbody tr').first().click();
  await expect(page.getByRole('img', { name: /^Pulls/ })).toBeVisible();
  await settle(page);
  await expect(page.getByRole('alert')).toHaveCount(0);
});
