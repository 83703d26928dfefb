import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { expectFiledOnce, expectLeftShoulderFiled, LEFT_SHOULDER, leftShoulder, logOf } from '../acceptance/filed.js';
import { honestly, looseArchive, seriesOf, type Move } from '../app/pull/rig.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { startOrthanc } from '../support/orthanc.js';
import { createSite, until, type Site } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

const stallsOnce = (move: Move) => (move.count === 0 ? move.send(move.paths.slice(0, 2)) : honestly(move));

async function serve(site: Site) {
  const node = await site.serve();
  onTestFinished(async () => void (await node.stop()));
  const api = await apiOf(site);
  const json = async (route: string, body?: unknown): Promise<any> => (await api(route, body)).json();
  const pullOf = async (id: number) => (await json('/pulls')).pulls.find((pull: any) => pull.id === id);
  const reaches = (id: number, test: (pull: any) => boolean) =>
    until(
      async () => test(await pullOf(id)),
      () => `${test}\n${node.stderr()}`,
    );
  return { node, api, json, reaches };
}

describeWith(['chromium', 'real CT', 'Orthanc', 'dcmodify', 'dcmdump'], 'the Pull screen with Orthanc', () => {
  it('finds a real shoulder, pulls its study and links to the filed series', async () => {
    const [sent, port, ipp] = [leftShoulder(), await freePort(), LEFT_SHOULDER.PatientID];
    const orthanc = await startOrthanc({ destinations: [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }] });
    onTestFinished(() => orthanc.stop());
    await orthanc.load(sent);
    const site = await createSite({ scp: { port }, peers: { pacs: orthanc.peer } });
    await serve(site);
    const page = await openPage(site);
    const urls: string[] = [];
    await page.getByRole('link', { name: 'Pull' }).click();
    page.on('request', (request) => urls.push(request.url()));
    await page.getByLabel('IPPs').fill(`${ipp}, 404404`);
    await page.keyboard.press('Enter');
    await page.getByText('Not on the PACS').waitFor();
    expect(await page.getByLabel('On the PACS').innerText()).toMatch(/EPAULE GAUCHE\s+51 images\s+new/);
    await page.getByRole('button', { name: 'Pull this study' }).click();
    const link = page.getByLabel('Pull 1').getByRole('link');
    expect(await link.getAttribute('href', { timeout: 90_000 })).toBe(`#/series/CT-P1-${ipp}-2`);
    expectLeftShoulderFiled(site, sent);

    await page.getByRole('button', { name: 'Find' }).click();
    await page
      .getByLabel('On the PACS')
      .getByRole('link', { name: `CT-P1-${ipp}-2` })
      .waitFor();
    expect(urls.filter((url) => url.includes(ipp))).toEqual([]);
    expect(logOf(site)).not.toContain(ipp);
  });
});

describeWith(['chromium', 'dcmdump'], 'the Pull screen', () => {
  it('names the bad rows of a list, pulls a dropped one, cancels and retries', async () => {
    const sent = seriesOf({ ipp: '7001' });
    const { site, cancels } = await looseArchive(sent, { move: stallsOnce });
    const { json } = await serve(site);
    const page = await openPage(site);
    await page.getByRole('link', { name: 'Pull' }).click();
    const bad = { name: 'bad.csv', mimeType: 'text/csv', buffer: Buffer.from('IPP;Side\n7001;L\n7002;up\n') };
    await page.locator('[type=file]').setInputFiles(bad);
    expect(await page.getByRole('alert').innerText()).toContain('line 3: "up" is not a side');

    const dataTransfer = await page.evaluateHandle(
      `(() => { const drag = new DataTransfer(); drag.items.add(new File(['IPP;Côté\\n7001;droite\\n7002;'], 'list.csv')); return drag; })()`,
    );
    await page.getByLabel('IPPs').dispatchEvent('drop', { dataTransfer });
    await page.getByLabel('Side').selectOption('left');
    await page.getByLabel('Group').selectOption('N');
    await page.getByRole('button', { name: 'Pull all' }).click();
    const job = page.getByLabel('Pull 1');
    await job.getByText(/2 of \d+ images/).waitFor();
    await job.getByRole('button', { name: 'Cancel' }).click();
    await job.getByText('1 incomplete').waitFor();
    expect(cancels).toHaveLength(1);
    await job.getByRole('button', { name: 'Retry' }).click();
    await job.getByText('Done', { exact: true }).waitFor();
    expectFiledOnce(site, '7001', sent);
    expect(await json('/pulls/1')).toMatchObject([
      {
        ask: { wish: { side: 'right', group: 'N' } },
        result: { outcome: 'complete', filed: [expect.stringMatching(/^CT-N/)] },
      },
      { ask: { wish: { side: 'left' } }, result: { outcome: 'not-found' } },
    ]);
  });

  it('says how to add a peer', async () => {
    const site = await createSite();
    await serve(site);
    const page = await openPage(site);
    await page.getByRole('link', { name: 'Pull' }).click();
    await page.getByText('No PACS is configured').waitFor();
    expect(await page.getByLabel('IPPs').count()).toBe(0);
  });
});

describeWith(['dcmdump'], 'the queue', () => {
  it.each(['SIGTERM', 'SIGKILL'] as const)(
    'carries on after %s, without the pull that was cancelled',
    async (signal) => {
      const sent = seriesOf({ ipp: '7001' });
      const { site } = await looseArchive([...sent, ...seriesOf({ ipp: '7002' })], { move: stallsOnce });
      const first = await serve(site);
      for (const ipp of ['7001', '7002', '7003']) await first.json('/pulls', { ipps: [ipp] });
      expect(await first.json('/pulls/2/cancel', {})).toMatchObject({ state: 'unfinished' });
      await first.reaches(1, ({ progress }) => progress?.received === 2);
      await first.node.stop(signal);

      const { json, reaches } = await serve(site);
      await reaches(3, ({ state }) => state === 'done');
      expectFiledOnce(site, '7001', sent);
      expect(await json('/pulls/2')).toMatchObject([{ result: null }]);
    },
  );
});

describe('the routes of pulls', () => {
  it('refuse bad requests, stay small, and say why a job cannot start', async () => {
    const { site } = await looseArchive(seriesOf({ ipp: '7001' }), { move: () => undefined });
    const { node, api, json } = await serve(site);
    for (const body of [
      {},
      { ipps: ['*'] },
      { rows: [{ ipp: '70*' }] },
      { ipps: ['1'], date: 'soon' },
      { ipps: ['1'], peer: 'x' },
    ])
      expect((await api('/pulls', body)).status).toBe(400);
    expect((await api('/pulls/9/retry', {})).status).toBe(404);
    expect((await json('/pulls/find', { ipps: ['7001'], date: '1950' })).patients[0].studies).toMatchObject([
      { asked: false },
    ]);

    await json('/pulls', { ipps: Array.from({ length: 200 }, (_, n) => `${7001 + n}`) });
    expect((await (await api('/pulls')).text()).length).toBeLessThan(400);
    await node.stop();
    const file = path.join(site.root, 'shoulderdb.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace('pacs:', 'renamed:'));
    const second = await serve(site);
    await second.reaches(1, ({ state }) => state === 'unfinished');
    expect((await second.json('/pulls/1'))[0].result.problems).toEqual([
      expect.stringContaining('No peer is named pacs'),
    ]);
  });
});
