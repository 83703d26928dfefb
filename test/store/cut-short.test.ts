import { copyFileSync, cpSync, mkdirSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { expect, it, vi } from 'vitest';
import { undo } from '../../src/app/curate/correct.js';
import { expectSound, pixelsFiledIn, pixelsOf } from '../support/lab.js';
import { quickNode, study, TestNode } from '../support/node.js';
import { inUse, withRenameHook } from '../support/renames.js';
import { scratch } from '../support/scratch.js';
import { steps } from '../support/series.js';

/** What a kill just before the first such rename leaves of a node. */
async function killedBefore(node: TestNode, isMeant: (to: string) => boolean) {
  let left: string | undefined;
  const snapshot = (_: string, to: string) => {
    if (!left && isMeant(to)) cpSync(node.folder, (left = scratch()), { recursive: true });
  };
  await withRenameHook(snapshot, () => node.judge());
  rmSync(path.join(left!, 'data/.writer.lock'));
  return new TestNode({ minSlices: 5 }, {}, left);
}

it('an undo that cannot be recorded keeps its images, and is finished later', async () => {
  const node = quickNode();
  await node.receive(study({}));
  vi.spyOn(node.store.audit, 'record').mockImplementationOnce(() => {
    throw new Error('no room');
  });
  await expect(undo(node.asApp(), 'CT-P1-700100-1', 'operator')).rejects.toThrow(/finishes it by itself/);
  await node.judge();
  expect([node.filed(), node.waiting()]).toMatchObject([{}, [{ slices: 6 }]]);
});

it('an undo leaves the filed copy where an original is damaged', async () => {
  const node = quickNode();
  await node.receive(study({}));
  const [kept] = await node.store.originals.all();
  truncateSync(node.store.originals.pathOf(kept!.name, kept!.instances[2]!.file), 500);
  await expect(undo(node.asApp(), 'CT-P1-700100-1', 'operator')).rejects.toThrow(/cannot be read/);
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6 }, []]);
});

it.each<[string, (to: string) => boolean]>([
  ['its stage has a note', (to) => to.includes('.staging') && to.endsWith('.txt')],
  ['its folder is in place', (to) => path.basename(to).startsWith('CT-P1')],
])('a filing killed before %s is not lost to another stateDir that takes its label', async (_, isMeant) => {
  const [ours, theirs] = [study({ seed: 1 }), study({ seed: 2 })];
  const first = quickNode();
  await first.receive(study({ kernel: 'STANDARD' }));
  await first.spool(ours);
  const node = await killedBefore(first, isMeant);
  const other = scratch();
  mkdirSync(path.join(other, 'state'));
  copyFileSync(path.join(node.store.stateDir, 'secret.key'), path.join(other, 'state/secret.key'));
  symlinkSync(node.store.dataDir, path.join(other, 'data'));
  await new TestNode({ minSlices: 5 }, {}, other).receive(theirs);
  await node.judge();
  expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(theirs));
  expect(await pixelsFiledIn(node, 'P1-21')).toEqual(await pixelsOf(ours));
});

it("an earlier release's change waits for a folder that is in use, and is then finished", async () => {
  const [first, all] = [quickNode(), study({ z: steps(8) })];
  await first.receive(all.slice(0, 6));
  await first.spool(all.slice(6));
  const node = await killedBefore(first, (to) => to.endsWith('/dicom'));
  node.store.db.run(`UPDATE journal SET change = json_remove(change, '$.before')`);
  const busy = (_: string, to: string) => {
    if (to.endsWith('/dicom')) throw inUse();
  };
  await expect(withRenameHook(busy, () => node.judge())).rejects.toThrow(/finishes it by itself/);
  await node.judge();
  expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(all));
  await expectSound(node);
});
