import { appendFileSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { recentTroubles } from '../../src/store/log.js';
import { openStore } from '../store/rig.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite } from '../support/site.js';
import { apiOf, openPage } from './browser.js';

test('the end of an audit log too large to load is read, without its torn lines', async () => {
  const { audit, stateDir } = openStore();
  const file = path.join(stateDir, 'audit.jsonl');
  expect(await audit.recent(5)).toEqual([]);
  writeFileSync(file, '');
  truncateSync(file, 3 * 2 ** 30);
  appendFileSync(file, '\n{"version":1,"at\n');
  for (const who of ['first', 'second']) audit.record(who, 'rekeyed', {});
  appendFileSync(file, '{"version":1');
  expect((await audit.recent(5)).map(({ who }) => who)).toEqual(['second', 'first']);
});

test('warnings and errors are merged across logs and a rotation, and repeats are counted', async () => {
  const stateDir = scratch();
  mkdirSync(path.join(stateDir, 'logs'));
  const write = (name: string, ...lines: string[]) =>
    writeFileSync(path.join(stateDir, 'logs', name), lines.map((line) => `2025-01-0${line}\n`).join(''));
  write('serve1.log', '1T10:00:00.000Z warn  Again');
  write('commands.log', '2T10:00:00.000Z error Once');
  write('serve.log', '3T10:00:00.000Z warn  Again', '4T10:00:00.000Z info  No error here');
  expect(await recentTroubles(stateDir, 9)).toEqual([
    { at: '2025-01-03T10:00:00.000Z', level: 'warn', message: 'Again', times: 2 },
    { at: '2025-01-02T10:00:00.000Z', level: 'error', message: 'Once', times: 1 },
  ]);
});

describeWith(['chromium'], 'the Status screen', () => {
  test('shows the listener, echoes peers, and tells of arrivals and rejections', async () => {
    const [port, host] = [await freePort(), '127.0.0.1'];
    const site = await createSite({
      scp: { port, aeTitle: 'LAB', allow: [{ aeTitle: 'LAB', host }] },
      peers: { itself: { aeTitle: 'LAB', host, port }, misnamed: { aeTitle: 'WRONG', host, port } },
    });
    await site.serve();
    const images = writeSeries(path.join(site.root, 'in'));
    await site.run('import', 'in');
    const page = await openPage(site);
    await page.getByRole('navigation').getByText('Status').click();
    await page.getByText('LAB from 127.0.0.1').waitFor();
    await page.getByLabel('Recent activity').getByText(`Received ${images.length} images.`).waitFor();
    await page.getByLabel('Echo itself').click();
    await page.getByText(/Answered in \d+ ms/).waitFor();
    await page.getByLabel('Echo misnamed').click();
    await page.getByRole('alert').getByText(/WRONG/).waitFor();
    await page
      .getByLabel('Recent errors')
      .getByText(/It called WRONG/)
      .waitFor();

    const api = await apiOf(site);
    expect(await (await api('/status')).json()).toMatchObject({ serving: true, page: null });
    expect((await api('/echo', { peer: 'misnamed' })).status).toBe(502);
    expect((await api('/echo', { peer: 'unknown' })).status).toBe(400);
  });
});
