import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync, existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { amend, remove, undo } from '../../../src/app/curate/correct.js';
import { causesIn, expectSound, pixelsFiledIn, pixelsOf, slicesIn } from '../../support/lab.js';
import { quickNode, study } from '../../support/node.js';
import { type TestNode } from '../../support/node.js';
import { scratch } from '../../support/scratch.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const series = (options: SeriesOptions = {}) => study({ seriesUid: '2.25.7', ...options });
const [FIRST, CORRECTED] = [series(), series({ seed: 1 })];

async function nodeWith(...sendings: string[][]) {
  const node = quickNode();
  for (const paths of sendings) await node.receive(paths);
  return node;
}

describe('a waiting series that is sent again, sound', () => {
  it.each([
    ['is gone', (file: string) => rmSync(file)],
    ['is cut short', (file: string) => truncateSync(file, readFileSync(file).length - 999)],
    ['is empty', (file: string) => truncateSync(file)],
  ])('heals a spool file that %s', async (_, harm) => {
    const node = quickNode();
    await node.spool(FIRST);
    harm(path.join(node.store.spool.folder, node.spooled().filter((file) => file.endsWith('.dcm'))[2]!));
    await node.judge();
    expect([node.filed(), node.waiting().length]).toEqual([{}, 1]);
    await node.receive(FIRST);
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(FIRST), []]);
  });
});

describe('two versions of the late slices of a filed series', () => {
  const [plain, corrected] = [series({ z: steps(9) }), series({ z: steps(9), seed: 1 })];

  it.each([
    ['whole', plain],
    ['alone', plain.slice(0, 3)],
  ])('both outlive its removal, where the second came %s', async (_, second) => {
    const node = await nodeWith(plain.slice(3));
    await node.receive(corrected.slice(0, 3), { ending: 'broken' });
    await node.receive(second);
    const { notices, spooled } = await remove(node.asApp(), 'CT-P1-700100-1', true, 'operator');
    expect([spooled, notices.filter((notice) => /stays held/.test(notice)).length]).toEqual([0, 2]);
    const { instances, spool } = node.store;
    const held = node.waiting().map(({ id }) => pixelsOf(instances.ofStack(id).map(({ file }) => spool.pathOf(file))));
    expect(await Promise.all(held)).toEqual([await pixelsOf(corrected.slice(0, 3)), await pixelsOf(second)]);
  });
});

describe('corrected pixels of a filed series', () => {
  it('are held whole, and the reason says how they differ', async () => {
    const node = await nodeWith(FIRST, CORRECTED);
    expect(node.waiting()).toMatchObject([{ slices: 6, reason: expect.stringMatching(/6 of its 6 .* other pixels/) }]);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(FIRST));
  });

  it('replace it in one decision', async () => {
    const node = await nodeWith(FIRST, CORRECTED);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6 }, []]);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(CORRECTED));
    await expectSound(node);
  });

  it('are filed beside it by a plain accept', async () => {
    const node = await nodeWith(FIRST, CORRECTED);
    await node.accept(node.waiting()[0]!.id);
    await node.receive([...FIRST, ...CORRECTED]);
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6, 'P1-21': 6 }, []]);
    expect(await pixelsFiledIn(node, 'P1-21')).toEqual(await pixelsOf(CORRECTED));
  });

  it('outlive the removal of the filed version', async () => {
    const node = await nodeWith(FIRST, CORRECTED);
    const { notices } = await remove(node.asApp(), 'CT-P1-700100-1', true, 'operator');
    expect(notices.join()).toMatch(/another version of it, and stays held/);
    await node.accept(node.waiting()[0]!.id);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(CORRECTED));
  });

  it.each<[string, (node: TestNode) => Promise<unknown>]>([
    ['are yet to be judged', (node) => node.spool(CORRECTED)],
    [
      'were held by an earlier release',
      async (node) => {
        await node.receive(CORRECTED);
        node.store.db.run(`UPDATE stacks SET detail = json_set(json_remove(detail, '$.versionOf'), '$.causes', NULL)`);
      },
    ],
  ])('outlive it too where they %s', async (_, come) => {
    const node = await nodeWith(FIRST);
    await come(node);
    await remove(node.asApp(), 'CT-P1-700100-1', true, 'operator');
    await node.judge();
    expect([node.filed(), node.waiting()]).toMatchObject([{}, [{ slices: 6 }]]);
  });

  it('are held as short once the version that completed them is removed', async () => {
    const node = await nodeWith(FIRST, CORRECTED.slice(0, 5));
    const { notices } = await remove(node.asApp(), 'CT-P1-700100-1', true, 'operator');
    expect([notices.join(), causesIn(node)[0]]).toEqual([
      expect.stringMatching(/only 5 of the 6/),
      expect.arrayContaining(['incomplete']),
    ]);
  });

  it.each<[string, string, (node: TestNode) => Promise<unknown>]>([
    [
      'taken back',
      'P2-1',
      (node) => undo(node.asApp(), 'CT-P1-700100-1', 'operator').then(({ id }) => node.discard(Number(id))),
    ],
    [
      'deleted and sent again',
      'P1-1',
      (node) => (rmSync(node.folderOf('P1-1'), { recursive: true }), node.receive(FIRST)),
    ],
  ])('stay whole where only some came, and the filed version is %s', async (_, folder, happen) => {
    const node = await nodeWith(FIRST, CORRECTED.slice(0, 2));
    const { id } = node.waiting()[0]!;
    await happen(node);
    if (node.store.stacks.get(id)) await node.accept(id, { replace: folder in node.filed() });
    expect([await pixelsFiledIn(node, folder), node.waiting()]).toEqual([
      await pixelsOf([...CORRECTED.slice(0, 2), ...FIRST.slice(2)]),
      [],
    ]);
  });

  it('keep their last slices when these come later', async () => {
    const z = steps(9);
    const [first, corrected] = [series({ z }).slice(0, 6), series({ z, seed: 1 })];
    const node = await nodeWith(first, corrected.slice(0, 6), corrected.slice(6));
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toMatchObject([await pixelsOf(first), [{ slices: 9 }]]);
  });

  it("overwrite neither slices nor people's files where series.json is gone", async () => {
    const node = await nodeWith(FIRST);
    const [folder, mine] = [node.folderOf('P1-1'), path.join(node.folderOf('P1-1'), 'dicom/my-mask.dcm')];
    rmSync(path.join(folder, 'series.json'));
    await node.receive(CORRECTED);
    expect([await pixelsFiledIn(node, 'P1-1'), causesIn(node)]).toEqual([await pixelsOf(FIRST), [['version']]]);
    cpSync(FIRST[0]!, mine);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    expect([node.filed(), existsSync(mine)]).toEqual([{ 'P1-1': 7 }, true]);
  });

  it('are made whole with the filed slices where only some came', async () => {
    const node = await nodeWith(FIRST, CORRECTED.slice(2, 4));
    await node.accept(node.waiting()[0]!.id, { replace: true });
    const whole = [...FIRST.slice(0, 2), ...CORRECTED.slice(2, 4), ...FIRST.slice(4)];
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(whole));
    await expectSound(node);
  });

  it('cannot replace it while they are cut off', async () => {
    const node = await nodeWith(FIRST);
    await node.receive(CORRECTED.slice(0, 5), { ending: 'aborted' });
    await expect(node.accept(node.waiting()[0]!.id, { replace: true })).rejects.toThrow(/has 5 slices, and the filed/);
    await node.receive(CORRECTED);
    await node.accept(node.waiting()[0]!.id, { replace: true });
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(CORRECTED), []]);
  });
});

describe('two versions that both wait', () => {
  const ONE_CHANGED = FIRST.with(3, CORRECTED[3]!);

  it.each([
    ['the whole series came again', ONE_CHANGED],
    ['one image came again', [CORRECTED[3]!]],
  ])('each stay whole when the other is discarded, where %s', async (_, again) => {
    for (const [discarded, left] of [
      [0, ONE_CHANGED],
      [1, FIRST],
    ] as const) {
      const node = quickNode();
      await node.spool(FIRST);
      await node.receive(again);
      expect(causesIn(node)).toEqual([['version'], ['version']]);
      await node.discard(node.waiting()[discarded]!.id);
      expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(left), []]);
    }
  });

  it('end in one decision with --replace', async () => {
    const node = quickNode();
    await node.spool(FIRST);
    await node.receive(CORRECTED);
    await node.accept(node.waiting()[1]!.id, { replace: true });
    expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(CORRECTED), []]);
  });
});

describe('a filed series that is sent again', () => {
  it.each([
    ['a slice is cut short', (slices: string[]) => truncateSync(slices[2]!, 700)],
    ['a slice has other bytes', (slices: string[]) => writeFileSync(slices[2]!, readFileSync(slices[3]!))],
    ['its last slice is gone', (slices: string[]) => rmSync(slices[5]!)],
    ['its dicom folder is gone', (slices: string[]) => rmSync(path.dirname(slices[0]!), { recursive: true })],
    ['its CT folder is gone', (slices: string[]) => rmSync(path.join(slices[0]!, '../..'), { recursive: true })],
    ['its series.json is gone', (slices: string[]) => rmSync(path.join(slices[0]!, '../../series.json'))],
  ])('is repaired where %s', async (_, harm) => {
    const node = await nodeWith(FIRST);
    harm(slicesIn(node, 'P1-1'));
    await node.receive(FIRST);
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6 }, []]);
    expect(await pixelsFiledIn(node, 'P1-1')).toEqual(await pixelsOf(FIRST));
    await expectSound(node);
  });

  it.each([
    ['birth date', { birthDate: '19520418' }],
    ['sex', { sex: 'M' }],
    ['patient name', { attributes: { PatientName: 'Other^Quentin' } }],
    ['patient name', { name: 'Jaccard^Thomas' }],
    ['study date', { studyDate: '20230101' }],
    ['kernel', { kernel: 'STANDARD' }],
    ['side', { description: 'EPAULE GAUCHE' }],
    ['orientation', { attributes: { ImageOrientationPatient: [-1, 0, 0, 0, -1, 0] } }],
  ])('is held with another %s', async (what, options) => {
    const node = await nodeWith(FIRST, series(options));
    expect(node.waiting()).toMatchObject([{ slices: 6, reason: expect.stringContaining(`other ${what}`) }]);
    expect(node.filed()).toEqual({ 'P1-1': 6 });
  });

  it('can be moved to a case of its own, as advised, where it has another birth date', async () => {
    const node = await nodeWith([...FIRST, ...study({ kernel: 'STANDARD' })], series({ birthDate: '19600101' }));
    expect(node.waiting()[0]!.reason).toMatch(/accept it with --case P1, where it is filed.* `amend --case new`/);
    await node.accept(node.waiting()[0]!.id, { case: 'P1' });
    await amend(node.asApp(), 'CT-P1-700100-1', { case: 'new' }, 'operator');
    expect(node.store.cases.all().map(({ birthDate }) => birthDate)).toEqual(['1952-04-17', '1960-01-01']);
  });

  it('is held under another patient, naming the first case, until that copy is removed', async () => {
    const node = await nodeWith(FIRST, series({ ipp: '700200', studyUid: '2.25.2' }));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining('as P1 label 1') }]);
    await expect(node.accept(node.waiting()[0]!.id, { case: 'new' })).rejects.toThrow(/another patient/);
    await remove(node.asApp(), 'P1', true, 'operator');
    await node.accept(node.waiting()[0]!.id);
    expect(node.filed()).toEqual({ 'P2-1': 6 });
  });
});

it('merges late slices that came while their folder was away, once it is back', async () => {
  const all = series({ z: [0, 2, 4, 6, 8, 10, 12, 14, 16] });
  const node = await nodeWith(all.slice(0, 6));
  const [folder, away] = [node.folderOf('P1-1'), scratch()];
  cpSync(folder, away, { recursive: true });
  rmSync(folder, { recursive: true });
  await node.receive(all.slice(6));
  await expect(node.accept(node.waiting()[0]!.id)).rejects.toThrow(/Put the CT folder back/);
  cpSync(away, folder, { recursive: true });
  await node.accept(node.waiting()[0]!.id);
  expect([node.filed(), await pixelsFiledIn(node, 'P1-1')]).toEqual([{ 'P1-1': 9 }, await pixelsOf(all)]);
});

it('files every slice of a series that has one SOP Instance UID, and knows it again', async () => {
  const paths = series({ attributes: { SOPInstanceUID: '2.25.99' } });
  const node = await nodeWith(paths, paths);
  expect([await pixelsFiledIn(node, 'P1-1'), node.waiting()]).toEqual([await pixelsOf(paths), []]);
});

it.each([
  ['Favre^Eva', {}, [['identity']]],
  ['JEUDESSAI^T.', { 'P1-1': 6 }, []],
])('judges a series whose last slices are named %s', async (name, filed, causes) => {
  const node = await nodeWith([...FIRST.slice(0, 4), ...series({ name }).slice(4)]);
  expect([node.filed(), causesIn(node)]).toEqual([filed, causes]);
});
