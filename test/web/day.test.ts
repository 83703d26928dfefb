// A researcher's day, with no terminal after `serve`.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { unzipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { startPacs } from '../../src/demo/pacs.js';
import { auditOf } from '../store/rig.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { study } from '../support/node.js';
import { steps } from '../support/series.js';
import { createSite } from '../support/site.js';
import { openLink, openPage } from './browser.js';
import { zipWith } from './zip.js';

const GAP = [0, 2, 4, 6, 14, 16, 18, 20];
const tab = (page: Page, name: string) => page.getByRole('navigation').getByRole('link', { name }).click();
const notice = (page: Page, text: string) => page.locator('.toast').getByText(text).waitFor();

async function downloaded(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(name, { exact: true }).click()]);
  return readFileSync(await download.path());
}

describeWith(['chromium'], 'in the browser alone', () => {
  it('one signs in, imports, decides, undoes, checks, searches, pulls, exports and removes', async () => {
    const port = await freePort();
    const archived = study({ ipp: '700300', studyUid: '2.25.3', attributes: { StudyDescription: 'CT EPAULE' } });
    const destinations = [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }];
    const pacs = await startPacs({ aeTitle: 'PACS', paths: archived, destinations });
    onTestFinished(() => pacs.close());
    const peers = { pacs: { aeTitle: 'PACS', host: '127.0.0.1', port: pacs.port } };
    const site = await createSite({ scp: { port }, intake: { minSlices: 5 }, peers });
    const { link } = await site.json('access', 'add', 'Zoé');
    await site.serve();
    const page = await openLink(link);

    await tab(page, 'Import');
    const zip = await zipWith('TSA-update-20240312.zip', {
      '700100_R': study({}, { kernel: 'STANDARD' }, { z: [0], description: 'SCOUT' }),
      '700200_R': study({ ipp: '700200', name: 'Autre^Basile', studyUid: '2.25.2', studyDate: '20230105', z: GAP }),
    });
    await page.getByLabel('Files').setInputFiles(zip);
    await page.getByText('21 files: 21 DICOM, 0 ignored, 0 refused.').waitFor();
    await page.getByRole('link', { name: 'CT-P1-700100-2' }).waitFor();

    await tab(page, 'Inbox');
    await page.getByText('IPP 700200').waitFor();
    await page.keyboard.press('a');
    await notice(page, 'IPP 700200: Filed as P2 label 1.');
    await page.getByRole('button', { name: 'Undo' }).click();
    await notice(page, 'IPP 700200: held again.');
    expect(await site.json('cases')).toHaveLength(1);
    await page.locator('.toast a').click();
    await page.getByText('CT-P3-700200-1', { exact: true }).waitFor();
    await page.keyboard.press('a');
    await page.getByRole('button', { name: /^Set aside/ }).click();
    await page.getByText(/It is deleted on \d{4}-/).waitFor();
    await page.waitForFunction(() => document.querySelector<HTMLImageElement>('img.preview')?.naturalWidth === 256);

    await tab(page, 'Recently filed');
    await page.getByText('2 series that no one has checked.').waitFor();
    await page.keyboard.press('y');
    await page.getByText('People agreed with 1 of 1 checked filing (100 %).').waitFor();
    await page.keyboard.press('e');
    await page.getByRole('button', { name: 'Postop' }).click();
    await page.getByRole('button', { name: 'Amend' }).click();
    await notice(page, 'IPP 700100: Amended to P1 label p');
    await tab(page, 'Recently filed');
    await page.getByText('People agreed with 1 of 2 checked filings (50 %).').waitFor();

    await tab(page, 'Pull');
    await page.getByLabel('Study description').fill('épaule');
    await page.keyboard.press('Enter');
    await page.getByLabel('Pull 700300').check();
    await page.getByRole('button', { name: 'Pull 1 ticked' }).click();
    await page.getByText('1 complete').waitFor();
    expect(String(await downloaded(page, 'Download the report'))).toContain('700300,complete,6,6,0,CT-P4-700300-1');

    await tab(page, 'Cases');
    await page.getByLabel('Search').fill('jt 2024-03');
    await page.getByText('2 cases', { exact: true }).waitFor();
    await page.getByLabel('Select all').check();
    await page.getByRole('button', { name: 'Export 2 cases' }).click();
    await page.getByLabel('Format').selectOption('nifti');
    await page.getByRole('dialog').getByRole('button', { name: 'Export' }).click();
    const names = Object.keys(unzipSync(await downloaded(page, 'Download')));
    expect([names.filter((name) => name.endsWith('.nii.gz')).length, /700\d00/.test(names.join())]).toEqual([3, false]);

    await tab(page, 'Cases');
    await page.getByRole('link', { name: 'P4', exact: true }).click();
    await page.getByText(path.join(site.dataDir, 'P/0/0/P4-700300')).waitFor();
    await page.getByText('P4-700300 (JT) Right').waitFor();
    await page.getByRole('button', { name: 'Remove' }).click();
    await page.getByText('It erases 8 files').waitFor();
    expect(await page.getByRole('button', { name: 'Erase for good' }).isDisabled()).toBe(true);
    await page.getByLabel('Name to confirm').fill('p4');
    await page.keyboard.press('Enter');
    await page.getByText('P4 is erased').waitFor();

    expect((await site.json('cases')).map(({ id }: any) => id)).toEqual(['P1', 'P3']);
    expect(await site.json('verify')).toMatchObject({ faults: [] });
    const own = auditOf(site).filter(({ who }) => who === 'Zoé (link)');
    expect(own.map(({ action }) => action)).toEqual(
      expect.arrayContaining([
        'received',
        'filed',
        'undone',
        'checked',
        'amended',
        'searched',
        'pulled',
        'exported',
        'removed',
      ]),
    );
  });

  it('a key acts only on the row in view, and the cursor goes on to the next', async () => {
    const site = await createSite({ intake: { minSlices: 5, review: 'always' } });
    const files = steps(12, 1, 1).flatMap((n) => study({ ipp: `${700_000 + n}`, studyUid: `2.25.${n}` }));
    await site.run('import', ...new Set(files.map((file) => path.dirname(file))));
    const order = (await site.json('review', 'list')).map(({ ipp }: any) => ipp);
    await site.serve();
    const page = await openPage(site);
    await page.locator('[data-current]').waitFor();
    for (let n = 0; n < 8; n++) await page.keyboard.press('j');
    for (const ipp of order.slice(8, 10)) {
      await page.locator('.study:has([data-current])').getByText(`IPP ${ipp}`).waitFor();
      await page.keyboard.press('a');
      await notice(page, `IPP ${ipp}: Filed`);
    }
    await page.locator('.study:has([data-current])').getByText(`IPP ${order[10]}`).waitFor();
    await page.locator('main').evaluate((main) => main.scrollTo(0, 0));
    await page.keyboard.press('a');
    await page.waitForFunction(() => document.querySelector('main')!.scrollTop > 0);
    expect((await site.json('cases')).map(({ ipp }: any) => ipp)).toEqual(order.slice(8, 10));
  });
});
