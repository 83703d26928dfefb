// A series that comes again under a corrected header is never merged unseen, and never dropped.
import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { undo } from '../../../src/app/curate/correct.js';
import { causesIn, expectSound, slicesIn } from '../../support/lab.js';
import { nodeWith, quickNode, study } from '../../support/node.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const series = (options: SeriesOptions) => study({ seriesUid: '2.25.7', z: steps(9), ...options });
const [A, B] = [series({}), series({ seed: 1 })];

const OF_THE_SCAN: [string, SeriesOptions][] = [
  ['study date', { studyDate: '20050101' }],
  ['side', { description: 'EPAULE GAUCHE' }],
];

describe.each<[string, SeriesOptions]>([
  ...OF_THE_SCAN,
  ['kernel', { kernel: 'BONEPLUS' }],
  ['birth date', { birthDate: '19600101' }],
])('with another %s', (what, change) => {
  it.each([false, true])('both versions outlast an undo of the first (held at first: %s)', async (wasHeld) => {
    const node = quickNode({ review: wasHeld ? 'always' : 'unsure' });
    await node.receive(A);
    if (wasHeld) await node.accept(1);
    await node.receive(series(change));
    await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
    await node.receive(study({ seriesUid: '2.25.99', z: [0] }));
    const held = node.waiting().filter(({ seriesUid }) => seriesUid === '2.25.7');
    expect(held.map(({ slices }) => slices)).toEqual([9, 9]);
  });

  it('it does not repair a lost folder unattended', async () => {
    const node = await nodeWith(A);
    rmSync(node.folderOf('P1-1'), { recursive: true });
    await node.receive(series(change));
    expect([node.filed(), node.waiting()[0]!.reason]).toEqual([{}, expect.stringContaining(`another ${what}`)]);
  });
});

it.each(OF_THE_SCAN)(
  'holds a lost slice that comes alone with another %s, until its series does',
  async (what, change) => {
    const node = await nodeWith(A);
    rmSync(slicesIn(node, 'P1-1')[0]!);
    await node.receive(series(change).slice(0, 1));
    expect([node.filed(), node.waiting()[0]!.reason]).toEqual([
      { 'P1-1': 8 },
      expect.stringContaining(`another ${what}`),
    ]);
    await node.receive(A);
    expect(node.filed()).toEqual({ 'P1-1': 9 });
    await expectSound(node);
  },
);

describe("a kernel's name that is not filed whole", () => {
  const named = (kernel: string, options: SeriesOptions = {}) =>
    series({ kernel, description: 'EPAULE DROITE OS', ...options });

  describe.each([
    ['with', false],
    ['without', true],
  ])('%s its hash in the index', (_, isOld) => {
    it.each([
      [[], ['Zorblat']],
      [['Zorblat'], []],
    ])("is known again when the site's words change from %j to %j", async (before, after) => {
      const node = quickNode();
      node.keepWords = before;
      await node.receive(named('Zorblat').slice(0, 6));
      node.keepWords = after;
      const forget = () =>
        isOld && node.store.db.run("UPDATE series SET patient = json_remove(patient, '$.hashedKernel')");
      forget();
      await node.receive(named('Zorblat').slice(6));
      expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
      forget();
      rmSync(node.folderOf('P1-1'), { recursive: true });
      await node.receive(named('Zorblat'));
      expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
    });
  });

  it('is told from another such name', async () => {
    const other = named('Tendre', { seed: 1, attributes: (n) => ({ SOPInstanceUID: `2.25.88${n}` }) });
    const node = await nodeWith(named('Zorblat'), other);
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9, 'P1-21': 9 }, []]);
  });
});

it('leaves a waiting version alone when a few of its slices are accepted under another header', async () => {
  const node = await nodeWith(B, A, series({ studyDate: '20050101' }).slice(6));
  await undo(node.asApp(), 'CT-P1-700100-1', 'operator');
  await node.accept(2);
  expect(node.waiting().map(({ slices }) => slices)).toEqual([9, 9]);
});

it('repairs a lost folder while a version that was taken back waits', async () => {
  const node = await nodeWith(A, B);
  await node.accept(1);
  await undo(node.asApp(), 'CT-P1-700100-21', 'operator');
  rmSync(node.folderOf('P1-1'), { recursive: true });
  await node.receive(A);
  expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 9 }, [['taken-back', 'version']]]);
});
