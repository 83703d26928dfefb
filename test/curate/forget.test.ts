// After `remove`, no byte of the state, the tree or a new backup leads back to the patient.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { remove, undo } from '../../src/app/curate/correct.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { SopClass, Syntax } from '../../src/dicom/uids.js';
import { expireSetAside } from '../../src/pipeline/review/expire.js';
import { writing } from '../../src/pipeline/context.js';
import { backUpState } from '../../src/store/backup.js';
import { looseArchive, pull } from '../app/pull/rig.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import type { SeriesOptions } from '../support/series.js';
import { filesUnder } from '../support/site.js';

const WHO = 'operator';
const IPP = '86420975';
const ROOT = '1.2.826.0.1.77';
const PLANTED = [IPP, 'Oubliette', '19370824', '1937-08-24', 'ACC5512', ROOT];

const series = (studyNumber: number, number: number, options: SeriesOptions = {}) =>
  study({
    ...{ ipp: IPP, name: 'Oubliette^Zoe', birthDate: '19370824' },
    ...{ studyUid: `${ROOT}.${studyNumber}`, seriesUid: `${ROOT}.${studyNumber}.${number}` },
    attributes: (n) => ({ AccessionNumber: 'ACC5512', SOPInstanceUID: `${ROOT}.${studyNumber}.${number}.${n}` }),
    ...options,
  });

/** Each file's name and bytes, and those of a workbook's parts. */
const tracesIn = (folder: string) =>
  filesUnder(folder).flatMap((file) => {
    const bytes = readFileSync(path.join(folder, file));
    const all = Buffer.concat([
      Buffer.from(file),
      ...(file.endsWith('.xlsx') ? Object.values(unzipSync(bytes)) : [bytes]),
    ]);
    return PLANTED.filter((value) => all.includes(value)).map((value) => `${file}: ${value}`);
  });

async function removeAndSearch(node: TestNode, named = 'P1') {
  expect(tracesIn(node.folder)).not.toEqual([]);
  await remove(node.asApp(), named, true, WHO);
  await backUpState(node.store, path.join(node.folder, 'backup'));
  return tracesIn(node.folder);
}

describe('remove leaves no trace', () => {
  it('of series that were filed, undone, held, discarded, set aside or expired', async () => {
    const node = quickNode();
    await node.receive([...series(1, 1), ...series(1, 2, { description: 'SCOUT', z: [0] })]);
    await writing(node, async (context) => expireSetAside(context, Date.now() + 99 * 86_400_000));
    await node.receive([...series(1, 3, { kernel: 'STANDARD' }), ...series(1, 4, { description: 'SCOUT', z: [0] })]);
    await undo(node.asApp(), `CT-P1-${IPP}-2`, WHO);
    await node.receive(series(2, 1, { description: 'GENOU' }));
    await node.discard(node.waiting().at(-1)!.id);
    await node.receive(series(3, 1), { ending: 'broken' });
    await node.receive(study({}));
    expect(node.audit('expired')).toHaveLength(1);
    expect(await removeAndSearch(node)).toEqual([]);
    expect(node.filed()).toEqual({ 'P2-1': 6 });
  });

  it("of an image that was cut off, while another patient's is still owed", async () => {
    const node = quickNode();
    const [own, other] = [series(1, 1), study({ seriesUid: '2.25.9' })];
    await node.receive(own.slice(0, 5));
    for (const file of [own[5], other[5]]) {
      const dicom = await readDicom(file);
      const transfer = node.store.spool.openTransfer({ sender: 'TEST', wish: {} });
      const { sopInstanceUid } = headerOf(dicom);
      const kind = { sopClassUid: SopClass.CtImage, sopInstanceUid, transferSyntax: Syntax.ExplicitLittle };
      const arrival = transfer.begin(kind);
      await arrival.write(readFileSync(file).subarray(dicom.datasetOffset, -100));
      await arrival.discard();
      transfer.end('broken');
    }
    node.store.losses.note({ sopUid: `${ROOT}.9`, seriesUids: [], sender: 'TEST', at: Date.now() - 60_000 });
    expect(await removeAndSearch(node)).toEqual([]);
    expect(node.store.losses.series()).toEqual(['2.25.9']);
  });

  it('of a pull that was killed, or that asked under another number', async () => {
    const node = quickNode();
    await node.receive(series(1, 1));
    const { jobs, studies } = node.store;
    const key = { studyUid: `${ROOT}.1`, seriesUid: `${ROOT}.1.1` };
    studies.claim(key.studyUid, 'dead', '555', {});
    studies.list(key, 6);
    const id = jobs.create(
      [
        { ipp: '555', wish: {} },
        { ipp: '556', wish: {} },
      ],
      { who: WHO },
      'done',
    );
    jobs.setResult(jobs.get(id)!.asks[0].id, { ipp: '555', series: [key] } as any);
    expect(await removeAndSearch(node)).toEqual([]);
    expect(jobs.get(id)!.asks.map(({ ask }) => ask.ipp)).toEqual(['556']);
  });

  it('in pages of the index that its rows have moved through', async () => {
    const node = quickNode();
    await node.receive(series(1, 1));
    const asks = Array.from({ length: 900 }, (_, n) => ({ ipp: n % 7 ? `${n}` : IPP, wish: {} }));
    const { jobs, db } = node.store;
    const id = jobs.create(asks, { who: WHO }, 'done');
    db.transaction(() => {
      for (const [n, ask] of jobs.get(id)!.asks.entries())
        jobs.setResult(ask.id, { problems: ['x'.repeat((n * 37) % 400)], series: [] } as any);
    });
    expect(await removeAndSearch(node)).toEqual([]);
  });

  it('once a workbook that was open is closed, and names copies of it', async () => {
    const node = quickNode();
    await node.receive(series(1, 1));
    const beside = (name: string) => path.join(node.store.dataDir, 'Excel/xlsFromMatlab', name);
    for (const name of ['~$SCaseImport.xlsx', 'Backup of SCaseImport.xlk']) writeFileSync(beside(name), '');
    const { notices } = await remove(node.asApp(), 'P1', true, WHO);
    expect(notices).toEqual([expect.stringMatching(/SCaseImport.xlk may list/), expect.stringMatching(/is behind/)]);
    rmSync(beside('~$SCaseImport.xlsx'));
    await node.judge();
    expect(tracesIn(node.folder)).toEqual([]);
  });

  it('of pulls and imports, beside `serve`', async () => {
    const { site } = await looseArchive([...series(1, 1), ...series(1, 2, { description: 'SCOUT', z: [0] })]);
    expect(await pull(site, IPP)).toMatchObject({ code: 0 });
    await site.serve();
    await site.run('import', path.dirname(series(2, 1, { description: 'GENOU' })[0]));
    expect(await pull(site, IPP)).toMatchObject({ patients: [{ outcome: 'already-filed' }] });
    expect(await site.run('remove', 'P1', '--yes')).toMatchObject({ code: 0 });
    expect(await site.run('backup', 'backup')).toMatchObject({ code: 0 });
    expect(tracesIn(site.root)).toEqual([]);
  });
});
