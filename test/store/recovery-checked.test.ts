import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { adopt } from '../../src/app/curate/adopt.js';
import { amend } from '../../src/app/curate/correct.js';
import { verify } from '../../src/curate/verify/verify.js';
import { backUpState } from '../../src/store/backup.js';
import { expectSound } from '../support/lab.js';
import { quickNode, study, TestNode } from '../support/node.js';
import { steps } from '../support/series.js';
import { createSite } from '../support/site.js';

const restarted = ({ folder }: TestNode) => new TestNode({ minSlices: 5 }, {}, folder);

it('starts no new tree where the index is lost and the share is not mounted', async () => {
  const first = quickNode();
  const { dataDir, stateDir } = first.store;
  await first.receive(study({}));
  first.store.close();
  rmSync(path.join(stateDir, 'index.sqlite'));
  renameSync(dataDir, `${dataDir}.away`);
  mkdirSync(dataDir);

  const node = restarted(first);
  await expect(node.receive(study({ ipp: '700200', studyUid: '2.25.2' }))).rejects.toThrow('Mount the share');
  expect([readdirSync(dataDir), (await verify(node)).faults[0]?.kind]).toEqual([[], 'missing']);
  renameSync(`${dataDir}.away`, dataDir);
  await node.judge();
  expect(node.filed()).toEqual({ 'P1-1': 6, 'P2-1': 6 });
});

it('starts the tree that could not be written at first use', async () => {
  const node = quickNode();
  writeFileSync(node.store.dataDir, 'in the way');
  await expect(node.receive(study({}))).rejects.toThrow('cannot be written');
  rmSync(node.store.dataDir);
  await node.judge();
  expect(node.filed()).toEqual({ 'P1-1': 6 });
});

it.each([0, 2, 12])(
  'fails `verify` and `backup` where page %i of the index is zeroed, with advice that works',
  async (page) => {
    const site = await createSite({ intake: { minSlices: 5 } });
    await site.run('import', ...study({}));
    const index = path.join(site.stateDir, 'index.sqlite');
    writeFileSync(index, readFileSync(index).fill(0, page * 4096, (page + 1) * 4096));
    for (const { code, stdout, stderr } of [await site.run('verify'), await site.run('backup', 'copy')]) {
      expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('The index is damaged')]);
    }
    for (const name of readdirSync(site.stateDir))
      if (name.startsWith('index.sqlite')) rmSync(path.join(site.stateDir, name));
    expect(await site.json('adopt')).toMatchObject({ series: 1 });
    expect(await site.run('verify')).toMatchObject({ code: 0 });
  },
);

it("after a restore of yesterday's state, `adopt` follows a series that has grown and one that has moved", async () => {
  const [first, all] = [quickNode(), study({ z: steps(9) })];
  const [{ stateDir }, copy] = [first.store, path.join(first.folder, 'copy')];
  await first.receive([...all.slice(0, 6), ...study({ ipp: '700200', studyUid: '2.25.2' })]);
  await backUpState(first.store, copy);
  await first.receive(all);
  await amend(first.asApp(), 'CT-P2-700200-1', { case: 'new', group: 'N' }, 'operator');
  first.store.close();
  rmSync(stateDir, { recursive: true });
  cpSync(copy, stateDir, { recursive: true });

  const node = restarted(first);
  expect((await adopt(node, 'operator')).oddities).toEqual([]);
  expect(node.store.cases.allSeries()).toMatchObject([{ caseId: 'P1', slices: 9 }, { caseId: 'N1' }]);
  await expectSound(node);
});
