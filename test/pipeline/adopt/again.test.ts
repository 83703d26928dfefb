import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { adopt } from '../../../src/app/curate/adopt.js';
import { holdingsOf } from '../../../src/app/pull/holdings.js';
import type { RemoteStudy } from '../../../src/scu/find.js';
import { startDcmqrscp } from '../../support/dcmqrscp.js';
import { freePort } from '../../support/free-port.js';
import { describeWith } from '../../support/needs.js';
import { quickNode, study } from '../../support/node.js';
import { writeOldCase, writeOldTree } from '../../support/old-tree.js';
import { steps, type SeriesOptions } from '../../support/series.js';
import { createSite } from '../../support/site.js';

const UIDS = { studyUid: '2.25.1', seriesUid: '2.25.2' };

/** The old tool gave the slices SOP Instance UIDs of its own. */
async function adoptedNode() {
  const node = quickNode();
  const attributes = (n: number) => ({ SOPInstanceUID: `2.25.9${n}` });
  writeOldTree(node.store.dataDir, [{ id: 'P7', series: [{ label: '1', ...UIDS, attributes }] }]);
  await node.judge();
  return node;
}

test.each([6, 3])('%i of its 6 slices file nothing, and leave nothing', async (count) => {
  const node = await adoptedNode();
  await node.receive(study({ ...UIDS, z: steps(count) }));
  expect([node.filed(), node.waiting(), node.spooled()]).toEqual([{ 'P7-1': 6 }, [], []]);
});

const twoPasses = (n: number) => ({ AcquisitionNumber: n < 6 ? 1 : 2 });

test.each<[string, SeriesOptions, RegExp]>([
  ['more slices', { z: steps(8) }, /filed as P7 label 1, with 6 slices/],
  ['one late slice', { z: [12] }, /images that are not there/],
  ['other positions', { z: steps(6, 1) }, /images that are not there/],
  ['a second pass', { z: [...steps(6), ...steps(6)], attributes: twoPasses }, /images that are not there/],
  ['other UIDs', { studyUid: '2.25.3', seriesUid: '2.25.4' }, /date, kernel and geometry are those of P7/],
  ['another IPP', { ipp: '5', studyUid: '2.25.3' }, /patient differs/],
  ['another birth date', { birthDate: '19600101' }, /patient differs/],
])('with %s it is held whole', async (_, options, reason) => {
  const node = await adoptedNode();
  const files = study({ ...UIDS, ...options });
  await node.receive(files);
  expect(node.filed()).toEqual({ 'P7-1': 6 });
  expect(node.waiting()[0]).toMatchObject({ state: 'held', reason: expect.stringMatching(reason) });
  expect(node.spooled()).toHaveLength(files.length);
});

test('a broken transfer is kept until the rest has come, and accepting files it beside the old one', async () => {
  const node = await adoptedNode();
  const files = study({ ...UIDS, z: steps(8) });
  await node.receive(files.slice(0, 5), { ending: 'broken' });
  const holdings = () => holdingsOf(node.store, { uid: UIDS.studyUid, ipp: '700100' } as RemoteStudy, UIDS.seriesUid);
  expect(await holdings()).toEqual({ filedAs: ['CT-P7-700100-1'], stored: 6 });
  await node.receive(files.slice(5));
  await node.accept(node.waiting()[0]!.id);
  await node.receive(files);
  expect([node.filed(), node.spooled()]).toEqual([{ 'P7-1': 6, 'P7-21': 8 }, []]);
  expect((await holdings()).stored).toBe(8);
});

test('another reconstruction of the study joins the case', async () => {
  const node = await adoptedNode();
  await node.receive(study({ kernel: 'STANDARD' }));
  expect(node.filed()).toEqual({ 'P7-1': 6, 'P7-2': 6 });
});

describeWith(['dcmqrscp'], 'a pull of an adopted series', () => {
  test('reports it as already filed', async () => {
    const port = await freePort();
    const pacs = await startDcmqrscp({ destinations: [{ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }] });
    onTestFinished(() => pacs.stop());
    await pacs.load(study(UIDS));
    const site = await createSite({ scp: { port }, peers: { pacs: pacs.peer } });
    writeOldTree(site.dataDir, [{ id: 'P7', series: [{ label: '1', ...UIDS }] }]);
    await site.run('adopt');
    const { patients } = await site.json('pull', '700100');
    expect(patients).toMatchObject([{ outcome: 'already-filed', filed: ['CT-P7-700100-1'] }]);
  });
});

test('a case whose side no one gave is not given one by the workbook that the node writes', async () => {
  const node = quickNode();
  rmSync(path.join(writeOldCase(node.store.dataDir, { id: 'P7', series: [{ label: '1' }] }), 'readme.txt'));
  await adopt(node, 'operator');
  await node.receive(study({ ipp: '700200', studyUid: '2.25.8' }));
  await adopt(node, 'operator');
  await node.receive(study({ studyUid: '2.25.9', studyDate: '20250101' }), { wish: { side: 'right' } });
  expect(node.waiting()).toMatchObject([{ reason: expect.stringMatching(/gives the side of P7/) }]);
});
