// Which version a series that comes again is set against.
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { remove } from '../../../src/app/curate/correct.js';
import { datasetOf, type Attributes } from '../../../src/dicom/dictionary.js';
import { readPixels } from '../../../src/dicom/pixels.js';
import { readDicom } from '../../../src/dicom/read.js';
import { randomUid } from '../../../src/dicom/uids.js';
import { encodeFile } from '../../../src/dicom/write.js';
import { causesIn, expectSound, pixelsFiledIn, pixelsOf, slicesIn } from '../../support/lab.js';
import { nodeWith, quickNode, study } from '../../support/node.js';
import { scratch } from '../../support/scratch.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const series = (options: SeriesOptions) => study({ seriesUid: '2.25.7', z: steps(9), ...options });
const [A, B, C] = [series({}), series({ seed: 1 }), series({ seed: 2 })];

function underNewUids(files: string[], change: (index: number) => Attributes) {
  const folder = scratch();
  return Promise.all(
    files.map(async (file, index) => {
      const [dicom, copy] = [await readDicom(file), path.join(folder, `${index}.dcm`)];
      const dataset = new Map([...dicom.dataset, ...datasetOf({ SOPInstanceUID: randomUid(), ...change(index) })]);
      writeFileSync(copy, Buffer.concat(encodeFile(dataset, await readPixels(dicom))));
      return copy;
    }),
  );
}

describe.each<[string, (index: number) => Attributes]>([
  ['position', (n) => ({ ImagePositionPatient: [-19, -24, 2 * n] })],
  ['position', (n) => ({ ImagePositionPatient: [-24, -24, 2 * n + 1] })],
  ['pixel spacing', () => ({ PixelSpacing: [0.9, 0.9] })],
])('the same pixels under new UIDs and another %s', (what, change) => {
  it.each([9, 3])('are a second version (%i slices)', async (count) => {
    const node = await nodeWith(A, await underNewUids(A.slice(0, count), change));
    expect([node.filed(), node.waiting()]).toMatchObject([
      { 'P1-1': 9 },
      [{ state: 'held', slices: count, reason: expect.stringContaining(`came with another ${what}`) }],
    ]);
  });

  it('are held with the first where both come in one quiet period', async () => {
    const node = quickNode();
    await node.spool(A);
    await node.receive(await underNewUids(A, change));
    expect([node.filed(), causesIn(node)]).toEqual([{}, [['version'], ['version']]]);
    await node.accept(2, { replace: true });
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
  });
});

it('repairs a folder while a slice of another version, and that version whole, wait', async () => {
  const node = await nodeWith(A);
  rmSync(slicesIn(node, 'P1-1')[4]!);
  for (const paths of [B.slice(4, 5), B, A]) await node.receive(paths);
  expect([Object.keys(node.filed()), await pixelsFiledIn(node, 'P1-1')]).toEqual([['P1-1'], await pixelsOf(A)]);
  await expectSound(node);
});

describe('with two versions filed', () => {
  async function both(count = 9) {
    const node = await nodeWith(A.slice(0, count), B.slice(0, count));
    await node.accept(1);
    return node;
  }

  it.each([
    ['P1-1', A, 'P1-21', B],
    ['P1-21', B, 'P1-1', A],
  ])('a whole correction replaces the one that it is most like, %s', async (name, own, otherName, other) => {
    const node = await both();
    const corrected = [...own.slice(0, 7), ...C.slice(7)];
    await node.receive(corrected);
    expect(node.waiting()[0]!.reason).toContain('2 of its 9 image(s)');
    await node.accept(node.waiting()[0]!.id, { replace: true });
    expect([await pixelsFiledIn(node, name), await pixelsFiledIn(node, otherName)]).toEqual([
      await pixelsOf(corrected),
      await pixelsOf(other),
    ]);
  });

  it('a few corrected slices name both', async () => {
    const node = await both();
    await node.receive(C.slice(7));
    expect(node.waiting()[0]!.reason).toMatch(/filed as P1 label 1:.* If they correct P1 label 21 instead/);
  });

  it('late slices are doubted once one is removed', async () => {
    const node = await both(6);
    await remove(node.asApp(), 'CT-P1-700100-1', true, 'operator');
    await node.receive(A.slice(6));
    expect(causesIn(node)).toEqual([['any-version', 'removed']]);
  });
});

it("says no more of another patient once that one's images are discarded", async () => {
  const node = await nodeWith(A);
  rmSync(slicesIn(node, 'P1-1')[4]!);
  for (const paths of [series({ ipp: '700200' }), A]) await node.receive(paths);
  await node.discard(1);
  expect(causesIn(node)).toEqual([['unconfirmed']]);
  await node.accept(2);
  await expectSound(node);
});
