import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { amend, remove, undo } from '../../src/app/curate/correct.js';
import { restore, erase } from '../../src/app/review/decide.js';
import { discardedList } from '../../src/app/review/list.js';
import { causesIn, expectSound, pixelsFiledIn, pixelsOf } from '../support/lab.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { filesUnder } from '../support/site.js';

const SHARP = 'CT-P1-700100-1';
const DAY_MS = 86_400_000;
const originalsOf = (node: TestNode) => filesUnder(path.join(node.store.stateDir, 'originals'));

async function filed(paths = study({}), intake = {}) {
  const node = quickNode(intake);
  await node.receive(paths);
  return { node, paths, takeBack: (folder = SHARP) => undo(node.asApp(), folder, 'operator') };
}

describe('undo', () => {
  it('holds the series again, marks no one as removed, and uses no number twice', async () => {
    const { node, paths, takeBack } = await filed();
    const { id, notices } = await takeBack();
    expect([node.filed(), causesIn(node), notices]).toEqual([
      {},
      [['taken-back']],
      ['P1 was left empty, and is gone.'],
    ]);
    await expectSound(node);
    await node.receive(paths);
    expect(node.waiting()).toMatchObject([{ id: Number(id), slices: 6 }]);
    await node.accept(Number(id));
    await node.receive(study({ kernel: 'STANDARD' }));
    expect([node.filed(), await pixelsFiledIn(node, 'P2-1')]).toEqual([
      { 'P2-1': 6, 'P2-2': 6 },
      await pixelsOf(paths),
    ]);
  });

  it('brings back late slices too, also after `amend`', async () => {
    const all = study({ z: [0, 2, 4, 6, 8, 10, 12, 14] });
    const { node, takeBack } = await filed([...all.slice(0, 6), ...study({ kernel: 'STANDARD' })]);
    await node.receive(all.slice(6));
    await amend(node.asApp(), SHARP, { stage: 'postop' }, 'operator');
    await takeBack('CT-P1-700100-p1');
    expect([node.filed(), node.readme('P1-2').length]).toEqual([{ 'P1-2': 6 }, 3]);
    await node.accept(node.waiting()[0]!.id);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(all));
  });

  it("leaves a folder that has people's work in it", async () => {
    const { node, takeBack } = await filed();
    mkdirSync(path.join(node.folderOf('P1-1'), 'amira'));
    writeFileSync(path.join(node.folderOf('P1-1'), 'amira/mesh.stl'), 'mine');
    await expect(takeBack()).rejects.toThrow(/added work .*amira/);
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6 }, []]);
  });

  it('works until intake.undoDays have passed', async () => {
    const { node, takeBack } = await filed();
    node.store.originals.expire(7, Date.now() + 6.9 * DAY_MS);
    expect(originalsOf(node)).toHaveLength(7);
    node.store.originals.expire(7, Date.now() + 7 * DAY_MS);
    await expect(takeBack()).rejects.toThrow(/no longer all kept/);
    expect([node.filed(), originalsOf(node)]).toEqual([{ 'P1-1': 6 }, []]);
  });

  it('keeps no original where intake.undoDays is 0', async () => {
    const { node } = await filed(study({}), { undoDays: 0 });
    expect([node.filed(), originalsOf(node), node.spooled()]).toEqual([{ 'P1-1': 6 }, [], []]);
  });
});

describe('review restore', () => {
  it('holds a discarded series again under its ID, with the doubts that it had', async () => {
    const node = quickNode();
    await node.receive(study({}), { ending: 'aborted', wish: { group: 'N' } });
    const { id } = node.waiting()[0]!;
    await node.discard(id);
    expect(await discardedList(node.store)).toMatchObject([{ id: String(id), slices: 6, state: 'discarded' }]);
    expect(await restore(node.asApp(), String(id), 'operator')).toEqual({ id: String(id), restored: 6 });
    expect(causesIn(node)).toEqual([['taken-back', 'incomplete']]);
    await node.accept(id);
    expect([node.filed(), await discardedList(node.store)]).toEqual([{ 'N1-1': 6 }, []]);
  });

  it('keeps a replaced version apart from the one that replaced it', async () => {
    const { node } = await filed(study({ seriesUid: '2.25.7' }));
    const corrected = study({ seriesUid: '2.25.7', seed: 1 });
    await node.receive(corrected);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    const { id } = await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
    await node.discard(Number(id));
    expect(await discardedList(node.store)).toMatchObject([
      { slices: 6, reason: expect.stringContaining('replaced') },
      { id, slices: 6 },
    ]);
    await restore(node.asApp(), id, 'operator');
    await node.accept(Number(id));
    expect(await pixelsFiledIn(node, 'P2-1')).toEqual(await pixelsOf(corrected));
  });

  it.each([true, false])('has nothing to bring back after --erase (discarded before: %s)', async (before) => {
    const { node } = await filed();
    const { id } = await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
    if (before) await node.discard(Number(id));
    expect(await erase(node.asApp(), id, 'operator')).toEqual({ id, discarded: 6 });
    expect([originalsOf(node), node.spooled()]).toEqual([[], []]);
  });

  it('brings back the version that was replaced', async () => {
    const { node, paths } = await filed(study({ seriesUid: '2.25.7' }));
    await node.receive(study({ seriesUid: '2.25.7', seed: 1 }));
    await node.accept(node.waiting()[0]!.id, { replace: true });
    const { id } = await restore(node.asApp(), (await discardedList(node.store))[0]!.id, 'operator');
    await node.accept(Number(id), { replace: true });
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(paths));
  });
});

describe('remove', () => {
  it('erases the originals too, filed or discarded, and only those of its patient', async () => {
    const { node } = await filed();
    await node.receive(study({ studyUid: '2.25.2' }), { ending: 'aborted' });
    await node.discard(node.waiting()[0]!.id);
    await node.receive(study({ studyUid: '2.25.3', ipp: '700200' }));
    await remove(node.asApp(), 'P1', true, 'operator');
    expect((await node.store.originals.all()).map(({ entry }) => entry.ipp)).toEqual(['700200']);
    expect(originalsOf(node)).toHaveLength(7);
  });

  it.each(['P1-700100 - Copy', 'Copy of P1-700100', 'P1-700100_old'])('names %s', async (name) => {
    const { node } = await filed();
    const folder = path.dirname(node.folderOf('P1-1'));
    cpSync(folder, path.join(folder, '..', name), { recursive: true });
    expect((await remove(node.asApp(), 'P1', false, 'operator')).notices.join()).toContain(name);
  });

  it('marks no patient who still has a case', async () => {
    const { node } = await filed();
    await node.receive(study({ studyUid: '2.25.2', description: 'EPAULE GAUCHE' }), { wish: { side: 'left' } });
    await remove(node.asApp(), 'P1', true, 'operator');
    await node.receive(study({ studyUid: '2.25.3', description: 'EPAULE GAUCHE', kernel: 'STANDARD' }));
    expect([node.filed(), node.waiting()]).toEqual([{ 'P2-1': 6, 'P2-2': 6 }, []]);
  });
});
