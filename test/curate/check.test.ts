import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { listFiled, recentlyFiled } from '../../src/app/browse/recent.js';
import { adopt } from '../../src/app/curate/adopt.js';
import { amend, check, undo } from '../../src/app/curate/correct.js';
import { INVENTORY_PATH } from '../../src/store/workbook/rows.js';
import { expectSound } from '../support/lab.js';
import { nodeWith, study, TestNode } from '../support/node.js';
import { steps } from '../support/series.js';

const FOLDER = 'CT-P1-700100-1';
const A = study({ z: steps(9) });

async function standing({ store }: TestNode) {
  const { total, agreement } = await recentlyFiled(store);
  return [total, agreement.confirmed, agreement.corrected];
}

it('records a check in series.json and the inventory, where it outlasts the index', async () => {
  const node = await nodeWith(A);
  await check(node.asApp(), FOLDER, true, 'Zoé');
  await expectSound(node);
  const { filedAt } = await node.seriesFile('P1-1');
  expect(readFileSync(path.join(node.store.dataDir, INVENTORY_PATH), 'utf8')).toContain(
    `,${filedAt},shoulderdb,Zoé\r\n`,
  );
  node.store.close();
  rmSync(path.join(node.store.stateDir, 'index.sqlite'));
  const again = new TestNode({}, {}, node.folder);
  await adopt(again, 'operator');
  expect(await listFiled(again.store, 'P1', {})).toMatchObject([
    { series: [{ filedAt, decidedBy: 'shoulderdb', checkedBy: 'Zoé' }] },
  ]);
});

const confirm = (node: TestNode, confirmed = true) => check(node.asApp(), FOLDER, confirmed, 'Zoé');
const correct = (node: TestNode) => amend(node.asApp(), FOLDER, { stage: 'postop' }, 'Zoé');
const grow = (node: TestNode) => node.receive(A);

it.each<[string, ((node: TestNode) => unknown)[], number[]]>([
  ['nothing', [], [1, 0, 0]],
  ['a confirmation', [confirm], [0, 1, 0]],
  ['a confirmation that is taken back', [confirm, (node) => confirm(node, false)], [1, 0, 0]],
  ['a note', [(node) => amend(node.asApp(), FOLDER, { note: 'B2' }, 'Zoé')], [0, 1, 0]],
  ['a confirmation, then a correction', [confirm, correct], [0, 0, 1]],
  ['an undo', [(node) => undo(node.asApp(), FOLDER, 'Zoé')], [0, 0, 1]],
  ['a confirmation, then late slices', [confirm, grow], [1, 0, 0]],
  ['a correction, then late slices', [correct, grow], [0, 0, 1]],
])('counts the unchecked, confirmed and corrected after %s', async (_, events, counts) => {
  const node = await nodeWith(A.slice(0, 6));
  for (const event of events) await event(node);
  expect(await standing(node)).toEqual(counts);
});

it("has nothing to confirm of a person's filing", async () => {
  const node = await nodeWith(study({ z: [0, 2, 4, 6, 14, 16] }));
  await node.accept(1);
  await expect(confirm(node)).rejects.toThrow('A person decided');
  expect(await standing(node)).toEqual([0, 0, 0]);
});

it("narrows the cases by filing date and by check, an earlier release's too", async () => {
  const node = await nodeWith(A, study({ kernel: 'STANDARD' }));
  await confirm(node);
  node.store.db.run('UPDATE series SET decision = NULL');
  const labels = async (narrowing: object) =>
    (await listFiled(node.store, undefined, narrowing)).flatMap(({ series }) => series.map(({ label }) => label));
  const year = new Date().getFullYear();
  expect([
    await labels({ unchecked: true }),
    await labels({ since: `${year}` }),
    await labels({ since: `${year + 1}` }),
  ]).toEqual([['2'], ['1', '2'], []]);
});
