// Slices that come by themselves may be of either version of a series. No two versions are mixed without a word.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { adopt } from '../../../src/app/curate/adopt.js';
import { remove, undo } from '../../../src/app/curate/correct.js';
import { restore } from '../../../src/app/review/decide.js';
import { entryIn } from '../../../src/store/index/stacks.js';
import { causesIn, pixelsFiledIn, pixelsOf } from '../../support/lab.js';
import { nodeWith, quickNode, study, TestNode } from '../../support/node.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const series = (options: SeriesOptions) => study({ seriesUid: '2.25.7', z: steps(9), ...options });
const [A, B, C] = [series({}), series({ seed: 1 }), series({ seed: 2 })];

async function heldPixels(node: TestNode) {
  const { instances, spool } = node.store;
  const held = node.waiting().map(({ id }) => pixelsOf(instances.ofStack(id).map(({ file }) => spool.pathOf(file))));
  return (await Promise.all(held)).map((digests) => digests.sort());
}
const sorted = async (...versions: string[][]) => Promise.all(versions.map(async (v) => (await pixelsOf(v)).sort()));

describe('a waiting version takes no slices that the filed one gains later', () => {
  it('and is then held as the shorter one', async () => {
    const node = await nodeWith(A.slice(2), B.slice(2), A);
    expect(node.waiting()).toMatchObject([{ slices: 7, reason: expect.stringMatching(/The first version has 9/) }]);
    await expect(node.accept(node.waiting()[0]!.id, { replace: true })).rejects.toThrow(/Have all of it sent/);
    await node.accept(node.waiting()[0]!.id);
    expect(await pixelsFiledIn(node, 'P1-21')).toEqual(await pixelsOf(B.slice(2)));
  });

  it('nor any that wait to join it', async () => {
    const node = await nodeWith(A.slice(2), B.slice(2));
    await node.accept(node.waiting()[0]!.id);
    await undo(node.asApp(), 'CT-P1-700100-21', 'operator');
    await node.receive(A);
    expect(node.waiting()).toHaveLength(1);
    await node.accept(node.waiting()[0]!.id);
    expect([await pixelsFiledIn(node, 'P1-1'), await pixelsFiledIn(node, 'P1-21')]).toEqual([
      await pixelsOf(A),
      await pixelsOf(B.slice(2)),
    ]);
  });
});

it('keeps the doubt on late slices through an undo, until their version comes whole', async () => {
  const node = await nodeWith(A.slice(2), B.slice(2));
  await node.accept(node.waiting()[0]!.id);
  await node.receive(A.slice(0, 2));
  await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
  expect(node.waiting()[0]!.reason).toMatch(/2 slice\(s\) .* may be of any.* P1 label 21/);
  await node.receive(A);
  expect(await heldPixels(node)).toEqual(await sorted(A));
});

describe('two waiting versions whose ends come by themselves', () => {
  const BOTH = ['version', 'any-version'];

  async function withEnds() {
    const node = new TestNode({ minSlices: 5, review: 'always' });
    for (const paths of [A.slice(0, 6), B.slice(0, 6), A.slice(6), B.slice(6)]) await node.receive(paths);
    return node;
  }

  it('are both held for that', async () => {
    const node = await withEnds();
    expect(causesIn(node)).toEqual([BOTH, BOTH]);
  });

  it.each([
    ['first', A],
    ['second', B],
  ])('are sorted out, under the same IDs, once the %s comes whole', async (_, whole) => {
    const node = await withEnds();
    await node.receive(whole);
    expect([node.waiting().map(({ id }) => id), causesIn(node)]).toEqual([
      [1, 2],
      whole === A ? [['version'], BOTH] : [BOTH, ['version']],
    ]);
    expect(await heldPixels(node)).toEqual(await sorted(A, B));
  });
});

it.each([
  ['replaced', (node: TestNode) => node.accept(node.waiting()[0]!.id, { replace: true })],
  ['discarded', (node: TestNode) => node.discard(node.waiting()[0]!.id)],
])('holds late slices of a series whose other version was %s', async (_, decide) => {
  const node = await nodeWith(A.slice(2), B.slice(2));
  await decide(node);
  await node.receive(A.slice(0, 2));
  expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 7 }, [['any-version']]]);
});

it('says that parts of two versions would take the place of a lost folder, and parts them again', async () => {
  const node = await nodeWith(A);
  rmSync(node.folderOf('P1-1'), { recursive: true });
  await node.receive(A.slice(0, 6), { ending: 'broken' });
  await node.receive(B.slice(6));
  expect(node.waiting()[0]!.reason).toMatch(/differs in 3 of the 9 slices.* 3 slice\(s\) .* may be of any/);
  await node.receive(A);
  expect([await pixelsFiledIn(node, 'P1-1'), causesIn(node)]).toEqual([await pixelsOf(A), [['version']]]);
});

it('does not let a guess push out slices that a person has seen', async () => {
  const node = new TestNode({ minSlices: 5, review: 'always' });
  for (const paths of [A.slice(0, 6), B.slice(0, 6), B.slice(6)]) await node.receive(paths);
  await node.spool(A.slice(6));
  await node.accept(2);
  expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(B));
});

it('holds the rest of a broken transfer where another version was discarded', async () => {
  const node = quickNode();
  await node.receive(A.slice(0, 6), { ending: 'broken' });
  await node.receive(B.slice(0, 6));
  await node.discard(2);
  await node.receive(B.slice(6));
  expect([node.filed(), causesIn(node)]).toEqual([{}, [['any-version']]]);
});

it('says that a second version has come in parts, which may be of a third', async () => {
  const node = await nodeWith(A);
  await node.receive(B.slice(0, 6), { ending: 'broken' });
  await node.receive(C.slice(6));
  expect(causesIn(node)).toEqual([['version', 'any-version']]);
});

it.each([
  [
    'discarded and restored',
    (node: TestNode) => node.discard(1).then(() => restore(node.asApp(), '1', 'operator')),
    [['taken-back', 'version'], ['any-version']],
  ],
  [
    'filed and taken back',
    (node: TestNode) => node.accept(1).then(() => undo(node.asApp(), 'CT-P1-700100-21', 'operator')),
    [['taken-back', 'version', 'any-version']],
  ],
])('keeps the doubt on a version that is %s', async (_, happen, causes) => {
  const node = await nodeWith(A.slice(2), B.slice(2), A.slice(0, 2));
  await happen(node);
  expect(causesIn(node)).toEqual(causes);
  await node.receive(A);
  expect([await pixelsFiledIn(node, 'P1-1'), await heldPixels(node)]).toEqual([
    await pixelsOf(A),
    await sorted(B.slice(2)),
  ]);
});

describe('late slices in doubt', () => {
  async function doubted() {
    const node = await nodeWith(A.slice(2), B.slice(2));
    await node.discard(1);
    await node.receive(B.slice(0, 2));
    return node;
  }

  it('keep their ID and their doubt when they come again', async () => {
    const node = await doubted();
    node.store.originals.expire(0, Date.now());
    await node.receive(B.slice(0, 2));
    expect([node.waiting().map(({ id }) => id), causesIn(node)]).toEqual([[2], [['any-version']]]);
  });

  it('are told from those that came with the filed slices', async () => {
    const node = await doubted();
    await node.receive(A);
    expect(causesIn(node)).toEqual([['version', 'any-version'], ['version']]);
    expect(await heldPixels(node)).toEqual(await sorted(B.slice(0, 2), A.slice(0, 2)));
  });

  it.each([0, 2])('are no spare copies of images that cannot be decoded (%i filed ones with them)', async (more) => {
    const node = await doubted();
    const undecodable = series({ seed: 1, attributes: { BitsAllocated: 12, BitsStored: 12, HighBit: 11 } });
    await node.receive([...undecodable.slice(0, 2), ...A.slice(2, 2 + more)]);
    const { instances, spool } = node.store;
    expect(await pixelsOf(instances.ofStack(2).map(({ file }) => spool.pathOf(file)))).toEqual(
      await pixelsOf(B.slice(0, 2)),
    );
  });
});

it.each([
  ['replaced', (node: TestNode) => node.accept(2, { replace: true })],
  ['removed', (node: TestNode) => node.accept(2).then(() => remove(node.asApp(), 'CT-P1-700100-1', true, 'operator'))],
])('does not complete a correction from another version once its own is %s', async (_, happen) => {
  const node = await nodeWith(A, C.slice(3, 5), B);
  await happen(node);
  expect(node.waiting()).toMatchObject([{ slices: 2, reason: expect.stringMatching(/corrects 2 of 9 images/) }]);
});

describe('slices that were joined to the second version by a guess', () => {
  const guessed = () => nodeWith(A.slice(2), B.slice(2), A.slice(0, 2));

  it('stay when it is discarded, and can join the filed one', async () => {
    const node = await guessed();
    expect((await node.discard(1)).slices).toBe(7);
    expect([causesIn(node), await heldPixels(node)]).toEqual([[['any-version']], await sorted(A.slice(0, 2))]);
    await node.accept(node.waiting()[0]!.id);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(A));
  });

  it('are still doubted after a lost index', async () => {
    const before = await guessed();
    before.store.close();
    rmSync(path.join(before.store.stateDir, 'index.sqlite'));
    const node = new TestNode({ minSlices: 5 }, {}, before.folder);
    await adopt(node, 'operator');
    expect(causesIn(node)).toEqual([expect.arrayContaining(['version', 'any-version'])]);
  });

  it('are still doubted when it was filed, replaced and restored', async () => {
    const node = await guessed();
    await node.accept(1, { replace: true });
    await node.receive(C);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    await restore(node.asApp(), String((await node.store.originals.all())[1]!.stackId), 'operator');
    expect(causesIn(node)).toEqual([['taken-back', 'version', 'any-version']]);
  });
});

it('keeps holding the late slices that an earlier release held between two filed versions', async () => {
  const node = await nodeWith(A.slice(0, 6), B.slice(0, 6));
  await node.accept(1);
  await node.receive(A.slice(6));
  const row = node.waiting()[0]!;
  const causes = [{ kind: 'late-slices' as const, text: row.reason }];
  node.store.stacks.save(row.id, { ...entryIn(row), causes, guessed: undefined, lackedByOther: undefined }, []);
  await node.receive(study({ seriesUid: '2.25.99', z: [0] }));
  expect([node.filed(), causesIn(node)[0]]).toEqual([{ 'P1-1': 6, 'P1-21': 6 }, ['any-version']]);
});

it('completes a correction that comes again with what the series has gained', async () => {
  const node = await nodeWith(A.slice(0, 7), B.slice(2, 4), A, B.slice(2, 4));
  await node.accept(1, { replace: true });
  expect(await pixelsFiledIn(node, 'P1-1')).toEqual(
    await pixelsOf([...A.slice(0, 2), ...B.slice(2, 4), ...A.slice(4)]),
  );
});
