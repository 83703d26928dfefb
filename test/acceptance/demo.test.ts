import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { writeDemoStudies } from '../../src/demo/studies.js';
import { storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { createSite, until } from '../support/site.js';
import { filedSeries, reviewOf } from './filed.js';

describeWith(['storescu'], "the demo's studies", () => {
  it('are filed, held and set aside as they were drawn to be', async () => {
    const { archived, pushed } = await writeDemoStudies(scratch());
    const site = await createSite({}, { standIn: false });
    await site.serve();
    await storescu(site.port, [...archived.paths, ...pushed]);
    expect(await site.settled()).toMatchObject({ cases: 2, held: 1, setAside: 1 });
    expect(Object.keys(filedSeries(site, archived.ipp))).toEqual(['1', '2', 'p1']);
    expect(Object.keys(filedSeries(site, '900002'))).toEqual(['3']);
    expect(await reviewOf(site, '900003')).toMatchObject([{ state: 'held' }]);
  });
});

it('`demo --serve` stays up, with series to review and a patient to pull', async () => {
  const demo = (await createSite({}, { standIn: false })).start('demo', '--serve', '--json');
  await until(() => demo.stdout().endsWith('\n}\n') || !demo.isRunning(), demo.stderr);
  const { page, configFile, unpulledIpp, cases } = JSON.parse(demo.stdout());
  onTestFinished(() => rmSync(path.dirname(configFile), { recursive: true }));
  expect(cases.map(({ ipp }: any) => ipp)).not.toContain(unpulledIpp);
  const ask = async (route: string): Promise<any> => (await fetch(page.replace('?', `api/${route}?`))).json();
  expect(await ask('status')).toMatchObject({ serving: true, held: 3, cases: 2 });
  const body = JSON.stringify({ ipps: [unpulledIpp] });
  const queued = await fetch(page.replace('?', 'api/pulls?'), {
    method: 'POST',
    headers: { 'X-Operator': 'Tester' },
    body,
  });
  expect(queued.ok, await queued.text()).toBe(true);
  await until(async () => (await ask('status')).cases === 3, demo.stderr);
  expect(await demo.stop()).toBe(0);
});
