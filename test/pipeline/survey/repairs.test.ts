// A filed copy that has lost slices is repaired by the images that it had, and by no others.
import { renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { adopt } from '../../../src/app/curate/adopt.js';
import { remove, undo } from '../../../src/app/curate/correct.js';
import { discardedList } from '../../../src/app/review/list.js';
import { causesIn, expectSound, pixelsFiledIn, pixelsOf, slicesIn } from '../../support/lab.js';
import { quickNode, study, TestNode } from '../../support/node.js';
import { scratch } from '../../support/scratch.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const series = (options: SeriesOptions = {}) => study({ seriesUid: '2.25.7', z: steps(9), ...options });
const [A, B, C] = [series(), series({ seed: 1 }), series({ seed: 2 })];
const loseSome = (node: TestNode, name: string) =>
  slicesIn(node, name)
    .slice(3, 5)
    .forEach((file) => rmSync(file));
const loseAll = (node: TestNode, name: string) => rmSync(node.folderOf(name), { recursive: true });

async function nodeWith(paths: string[]) {
  const node = quickNode();
  await node.receive(paths);
  return node;
}

function withoutIndex({ store, folder }: TestNode) {
  store.close();
  rmSync(path.join(store.stateDir, 'index.sqlite'));
  return new TestNode({ minSlices: 5 }, {}, folder);
}

describe.each([
  ['some slices', loseSome, B.slice(3, 5), [...A.slice(0, 3), ...B.slice(3, 5), ...A.slice(5)]],
  ['its folder', loseAll, B, B],
])('where a filed series has lost %s, another version', (_, lose, other, mixed) => {
  async function offered() {
    const node = await nodeWith(A);
    lose(node, 'P1-1');
    await node.receive(other);
    expect(node.waiting()).toMatchObject([{ reason: expect.stringMatching(/second version .* P1 label 1/) }]);
    return node;
  }

  it('takes their place only once it is accepted', async () => {
    const node = await offered();
    await expect(node.accept(node.waiting()[0]!.id)).rejects.toThrow(/with --replace/);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(mixed), []]);
    expect(await discardedList(node.store)).toMatchObject([{ slices: 9 }]);
    await expectSound(node);
  });

  it('does not keep the first from repairing it', async () => {
    const node = await offered();
    await node.receive(A);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(A));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringMatching(/filed as P1 label 1: .* other pixels/) }]);
    await node.discard(node.waiting()[0]!.id);
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(A), []]);
  });

  it('is checked against what was lost, though a third version waits', async () => {
    const node = await offered();
    await node.receive(other === B ? C : C.slice(3, 5));
    await expect(node.accept(node.waiting()[1]!.id)).rejects.toThrow(/with --replace/);
  });
});

it('repairs a lost folder by a series that has grown at both ends, after the index was rebuilt', async () => {
  const node = withoutIndex(await nodeWith(A.slice(1, 8)));
  await adopt(node, 'operator');
  loseAll(node, 'P1-1');
  await node.receive(A);
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
});

it.each([
  ['another scale', loseSome, series({ attributes: { RescaleIntercept: -7 } }).slice(3, 5)],
  ['another pixel spacing', loseAll, series({ attributes: { PixelSpacing: [2, 2] } })],
])('takes the same stored values with %s for another version', async (_, lose, again) => {
  const node = await nodeWith(A);
  lose(node, 'P1-1');
  await node.receive(again);
  expect(causesIn(node)).toEqual([['version', 'replacement']]);
});

it('does not file a short version in the place of a lost folder, though a stump waits', async () => {
  const node = await nodeWith(A);
  loseAll(node, 'P1-1');
  await node.receive(A.slice(0, 4), { ending: 'broken' });
  await node.receive(B.slice(2));
  for (const choices of [{}, { replace: true }])
    await expect(node.accept(node.waiting()[1]!.id, choices)).rejects.toThrow(/lacks 9 of its 9 slices/);
});

it.each([
  ['kernel', { kernel: 'BONEPLUS' }],
  ['study date', { studyDate: '20050101' }],
])('holds the images of a lost folder that come with another %s', async (what, change) => {
  const node = await nodeWith(A);
  loseAll(node, 'P1-1');
  await node.receive(series(change));
  expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining(`came with another ${what}`) }]);
  await node.accept(node.waiting()[0]!.id);
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
});

it.each([
  ['some slices', loseSome, A],
  ['its folder', loseAll, A],
  ['its folder, in part', loseAll, A.slice(0, 6)],
])('keeps a version with another header while a series is repaired that lost %s', async (_, lose, again) => {
  const node = await nodeWith(A);
  lose(node, 'P1-1');
  await node.receive(series({ kernel: 'STANDARD' }));
  await node.receive(again);
  expect(node.waiting()[0]).toMatchObject({ id: 1, slices: 9, proposal: { kernel: 'smooth' } });
  expect(node.waiting()).toHaveLength(again === A ? 1 : 2);
});

it('does not let late slices make up for a lost one', async () => {
  const node = await nodeWith(A.slice(0, 6));
  rmSync(slicesIn(node, 'P1-1')[0]!);
  await node.receive(A.slice(6));
  expect(causesIn(node)).toEqual([['filed-copy']]);
});

describe('a series that was accepted with a gap', () => {
  const GAPPED = A.toSpliced(6, 1);

  it.each([
    ['all of it', loseAll, A],
    ['the same images', loseSome, GAPPED],
  ])('is repaired by %s', async (_, lose, again) => {
    const node = await nodeWith(GAPPED);
    await node.accept(node.waiting()[0]!.id);
    lose(node, 'P1-1');
    await node.receive(again);
    if (again === GAPPED) await node.accept(node.waiting()[0]!.id);
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(again), []]);
  });
});

it('knows two passes over the same places again', async () => {
  const passes = series({ z: [...steps(6), ...steps(6)] });
  const node = await nodeWith(passes);
  for (const { id } of node.waiting()) await node.accept(id);
  await node.receive(passes);
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6, 'P1-21': 6 }, []]);
});

describe.each([
  ['the same', B],
  ['other', series({ seed: 1, attributes: (n) => ({ SOPInstanceUID: `2.25.8${n}` }) })],
])('a series that is filed in two versions, with %s UIDs', (_, B) => {
  async function filedTwice(slices = 9) {
    const node = await nodeWith(A.slice(0, slices));
    await node.receive(B.slice(0, slices));
    await node.accept(node.waiting()[0]!.id);
    return node;
  }

  it.each([
    ['P1-1', loseSome, A],
    ['P1-21', loseSome, B],
    ['P1-21', loseSome, B.slice(3, 5)],
    ['P1-1', loseAll, A],
    ['P1-21', loseAll, B],
  ])('has %s repaired by its own images (%#)', async (name, lose, again) => {
    const node = await filedTwice();
    lose(node, name);
    await node.receive(again);
    expect([await pixelsFiledIn(node, 'P1-1'), await pixelsFiledIn(node, 'P1-21'), node.waiting()]).toEqual([
      await pixelsOf(A),
      await pixelsOf(B),
      [],
    ]);
  });

  it('names the one that a third would replace', async () => {
    const node = await filedTwice();
    await node.receive(C);
    expect(node.waiting()[0]!.reason).toMatch(
      /filed as P1 label 1: 9 of its 9 image\(s\) came with other pixels. Nothing/,
    );
  });

  it('takes late slices only from a person', async () => {
    const node = await filedTwice(6);
    await node.receive(A.slice(6));
    expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 6, 'P1-21': 6 }, [['any-version']]]);
    await node.receive(A);
    expect([await pixelsFiledIn(node, 'P1-1'), node.filed()['P1-21'], node.waiting()]).toEqual([
      await pixelsOf(A),
      6,
      [],
    ]);
  });

  it('does so too while the folder of one is lost', async () => {
    const node = await filedTwice(6);
    loseAll(node, 'P1-1');
    await node.receive(A.slice(6));
    expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-21': 6 }, [['any-version']]]);
  });

  it('keeps the originals of one when the other is removed', async () => {
    const node = await filedTwice();
    await remove(node.asApp(), 'CT-P1-700100-21', true, 'operator');
    await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
    expect([node.waiting().length, node.spooled().length, await node.store.originals.all()]).toEqual([1, 9, []]);
  });
});

it('holds a series whose images are held under another patient, and knows that it is shorter', async () => {
  const node = await nodeWith(A);
  await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
  await node.receive(series({ ipp: '700200', studyUid: '2.25.2' }).slice(0, 7));
  expect([node.filed(), causesIn(node)]).toEqual([{}, [['taken-back'], ['two-patients', 'incomplete']]]);
});

describe('a case that only the workbook still knows', () => {
  it("holds its patient's next scan until it is put back", async () => {
    const before = await nodeWith([...A, ...study({ ipp: '700200', studyUid: '2.25.3' })]);
    const { id, path: place } = before.store.cases.ofPatient('700100')[0]!;
    const [home, away] = [path.join(before.store.dataDir, place), path.join(scratch(), 'away')];
    renameSync(home, away);
    const node = withoutIndex(before);
    await adopt(node, 'operator');
    await node.receive(study({ studyUid: '2.25.2' }));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining(`has ${id} for them`) }]);
    renameSync(away, home);
    expect(await node.accept(node.waiting()[0]!.id)).toMatchObject([{ scase: { id } }]);
  });

  it('is named when the patient is removed under another ID', async () => {
    const before = await nodeWith(A);
    const home = path.dirname(before.folderOf('P1-1'));
    renameSync(before.folderOf('P1-1'), path.join(home, 'CT-P2-700100-1'));
    renameSync(home, path.join(home, '../P2-700100'));
    const { notices } = await remove(before.asApp(), 'P2', false, 'operator');
    expect(notices.join()).toMatch(/Row \d+ of SCaseImport.xlsx has the same IPP/);
  });
});

it('lets a new transfer vouch for one that broke off before the index was lost', async () => {
  const before = await nodeWith(study({ ipp: '700200', studyUid: '2.25.3', z: steps(20) }));
  await before.receive(A.slice(0, 6), { ending: 'broken' });
  await before.accept(before.waiting()[0]!.id);
  const node = withoutIndex(before);
  await undo(node.asApp(), 'CT-P2-700100-1', 'operator');
  await node.receive(A);
  expect(causesIn(node)).toEqual([['taken-back']]);
});
