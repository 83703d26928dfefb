import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { storescu, withIdentity } from '../support/dcmtk.js';
import { describeWith, realCt } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

const ctFolders = (site: Site) =>
  site
    .tree()
    .filter((file) => file.endsWith('series.json'))
    .map((file) => path.basename(path.dirname(file)));
const audit = (site: Site) =>
  readFileSync(path.join(site.stateDir, 'audit.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

async function holding(paths: string[]) {
  const site = await createSite({ intake: { review: 'always' } });
  await site.serve();
  await storescu(site.port, paths);
  await site.settled();
  return site;
}

describeWith(['real CT', 'chromium', 'storescu', 'dcmodify'], 'the review page, on real CT', () => {
  it('shows a held series as it arrives, files it as corrected, and amends it', async () => {
    const site = await createSite();
    await site.serve();
    const page = await openPage(site, 'Zoé');
    await page.getByText('Nothing to review').waitFor();
    const identity = {
      PatientID: '918819',
      PatientName: 'Jeudessai^Tiphaine',
      SeriesDescription: 'EPAULE DROITE <b>x</b>',
    };
    await storescu(site.port, withIdentity(realCt('shoulder-left'), identity));
    await page.getByText('IPP 918819').waitFor();
    await page.waitForFunction(() => document.querySelector<HTMLImageElement>('img.preview')?.naturalWidth === 1024);
    expect(await page.locator('.series b').count()).toBe(0);

    await page.keyboard.press('Enter');
    await page.getByText('The image and the header contradict each other.').waitFor();
    await page.getByText('CT-P1-918819-2', { exact: true }).waitFor();
    await page.getByRole('button', { name: 'Sharp' }).click();
    await page.getByLabel('Note').fill('Jeudessai seen twice');
    await page.getByText(/^CT-P1-918819-1 Shoulder Sharp .* 51 slices seen twice$/).waitFor();
    await page.keyboard.press('Enter');
    await page.keyboard.press('a');
    await page.getByText('Nothing to review').waitFor();
    expect(ctFolders(site)).toEqual(['CT-P1-918819-1']);
    expect(await site.json('cases')).toMatchObject([{ side: 'left' }]);

    await page.keyboard.press('c');
    await page.locator('a[href="#/series/CT-P1-918819-1"]').click();
    await page.getByRole('button', { name: 'Smooth' }).click();
    await page.getByRole('button', { name: 'Amend' }).click();
    await page.getByRole('heading', { name: 'CT-P1-918819-2' }).waitFor();
    expect(ctFolders(site)).toEqual(['CT-P1-918819-2']);
    await page.getByRole('button', { name: 'Right', exact: true }).click();
    await page.getByRole('button', { name: 'Amend' }).click();
    await page.getByRole('button', { name: 'P1 right' }).waitFor();
    await page.keyboard.press('z');
    await page.getByRole('button', { name: 'P1 left' }).waitFor();
    expect(
      audit(site)
        .filter(({ who }) => who === 'Zoé (web)')
        .map(({ action }) => action),
    ).toEqual(['filed', 'amended', 'amended', 'amended']);
    expect((await site.run('verify')).code).toBe(0);
  });
});

describeWith(['chromium', 'storescu'], 'the review page', () => {
  it('accepts a study but for a series with a fault of its own, and discards only when confirmed', async () => {
    const study = { studyUid: '2.25.9' };
    const gap = Array.from({ length: 32 }, (_, n) => 2 * n + (n > 9 ? 8 : 0));
    const site = await holding(
      [study, { ...study, kernel: 'STANDARD' }, { ...study, z: gap }].flatMap((options) =>
        writeSeries(scratch(), options),
      ),
    );
    const page = await openPage(site);
    await page.getByRole('button', { name: 'Accept the study' }).click();
    await page.getByText(/1 series still held/).waitFor();
    expect(ctFolders(site)).toEqual(['CT-P1-700100-1', 'CT-P1-700100-2']);

    await page.getByText(/gap/i).first().click();
    await page.getByRole('button', { name: /^Discard/ }).click();
    await page.keyboard.press('Escape');
    expect(await site.json('review', 'list')).toHaveLength(1);
    await page.keyboard.press('Delete');
    await page.getByRole('dialog').getByRole('button', { name: 'Discard' }).click();
    await page.getByText('Nothing to review').waitFor();
    expect(await site.json('review', 'list')).toEqual([]);
  });
});

describeWith(['storescu'], 'the JSON API', () => {
  it('gives two people who decide at once one filing and a clear message', async () => {
    const site = await holding(writeSeries(scratch()));
    const api = await apiOf(site);
    expect((await api('/review/1/accept', { kernel: 'blunt' })).status).toBe(400);
    const answers = await Promise.all([api('/review/1/accept', {}), api('/review/1/accept', { kernel: 'smooth' })]);
    const [won, lost] = answers.sort((a, b) => a.status - b.status);
    expect([won.status, lost.status]).toEqual([200, 409]);
    expect(await lost.json()).toEqual({ error: expect.stringMatching(/decided already/) });
    expect(ctFolders(site)).toHaveLength(1);
  });

  it('foresees the filing of a set-aside stack', async () => {
    const site = await holding(writeSeries(scratch(), { z: [0, 2, 4, 6, 8] }));
    const outlook = await (await (await apiOf(site))('/review/1/outlook', { group: 'N' })).json();
    expect(outlook).toMatchObject({ problem: null, folders: [{ folder: 'CT-N1-700100-1', isNew: true }] });
  });
});
