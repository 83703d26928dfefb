import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { needsRecovery, recoverSpool } from '../../src/store/spool/recover.js';
import { CT, EXPLICIT } from '../support/scripted-sender.js';
import { auditOf, datasets, memoryLog, openStore, reopen, SERIES } from './rig.js';

const origin = { sender: 'PACS@127.0.0.1', wish: { group: 'N' as const } };

/** Three images are stored, and their transfer is still open. */
async function receiving() {
  const store = openStore();
  const transfer = store.spool.openTransfer(origin);
  for (const [index, bytes] of datasets(3).entries()) {
    const arrival = transfer.begin({ sopClassUid: CT, sopInstanceUid: `2.25.${index}`, transferSyntax: EXPLICIT });
    await arrival.write(bytes);
    await arrival.commit();
  }
  return { store, transfer };
}

it('takes over from a process once it is dead, and not before', async () => {
  const { store } = await receiving();
  const owner = store.processes.ownId;
  store.studies.claim(SERIES.studyUid, owner, '1', {});
  store.db.run('DELETE FROM instances WHERE id = 3');
  writeFileSync(store.spool.pathOf(`${owner}-000001-000004.dcm.part`), 'half');
  const other = reopen(store);
  const state = () => ({
    files: readdirSync(other.spool.folder).length,
    listed: other.instances.countPending(),
    settled: other.transfers.settledStudies(Date.now()),
  });
  expect(needsRecovery(other)).toBe(false);
  await recoverSpool(other, memoryLog());
  expect(state()).toEqual({ files: 4, listed: 2, settled: [] });

  store.close();
  expect(needsRecovery(other)).toBe(true);
  await recoverSpool(other, memoryLog());
  expect(state()).toEqual({ files: 3, listed: 3, settled: [SERIES.studyUid] });
  expect(needsRecovery(other)).toBe(false);
  expect(auditOf(other)).toMatchObject([{ who: origin.sender, action: 'received', ending: 'broken' }]);
});

it('lists the spool again, with sender and route, when the index is lost', async () => {
  const { store, transfer } = await receiving();
  transfer.end('released');
  store.close();
  rmSync(path.join(store.stateDir, 'index.sqlite'));
  const next = reopen(store);
  await recoverSpool(next, memoryLog());
  expect(next.transfers.ofStudy(SERIES.studyUid)).toMatchObject([{ origin, images: 3, ending: 'broken' }]);
});

it('settles a study whose transfer ended while the index could not be written', async () => {
  const { store, transfer } = await receiving();
  store.db.run('PRAGMA query_only = ON');
  expect(() => transfer.end('released')).toThrow(/readonly/);
  store.db.run('PRAGMA query_only = OFF');
  expect(needsRecovery(store)).toBe(true);
  await recoverSpool(store, memoryLog());
  expect(store.transfers.settledStudies(Date.now())).toEqual([SERIES.studyUid]);
});

it('keeps and reports a file that it cannot read', async () => {
  const [store, log] = [openStore(), memoryLog()];
  writeFileSync(store.spool.pathOf('stray.dcm'), 'not DICOM');
  await recoverSpool(store, log);
  expect(readdirSync(store.spool.folder)).toEqual(['stray.dcm']);
  expect(log.lines).toEqual([expect.stringMatching(/left as it is/)]);
});
