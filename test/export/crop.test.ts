import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { ExportResult } from '../../src/app/export/export.js';
import { dot, normalOf, subtract, type Vector } from '../../src/dicom/geometry.js';
import { run } from '../import/rig.js';
import { validationErrors, valuesOf } from '../support/dcmtk.js';
import { describeWith, realCt, SHARED } from '../support/needs.js';
import { quickNode, study, TestNode } from '../support/node.js';
import { writeOldTree } from '../support/old-tree.js';
import { createSite } from '../support/site.js';
import { adopting, bonesOf, exportOf, isInHead, pointIn, scanOfBody } from './crop-rig.js';
import { distinct, imagesUnder, pathsUnder } from './dicom-rig.js';
import { dcm2niix, readNifti, stackIn } from './nifti-rig.js';

const crop = 'shoulder';
const AIR = -1000;

const stemsOf = ({ out, series }: ExportResult) => series.map((one) => path.join(out, one.path!));
const readmeOf = ({ out, series }: ExportResult) =>
  readFileSync(path.join(out, series[0].pseudonym, 'readme.txt'), 'utf8');
/** The generated body has edges as hard as a drawing's. */
const exportOfBody: typeof exportOf = (node, request) => exportOf(node, { despiteDrawn: true, ...request });
const imagesOf = (folder: string) => pathsUnder(folder).map((file) => readFileSync(file));

/** A folder's pixels, by their place in the patient. */
async function pixelsIn(folder: string) {
  const { scan } = await stackIn(folder);
  const slices = await Promise.all(scan.planes.map((_, index) => scan.read(index)));
  const [first, normal] = [scan.planes[0], normalOf(scan.planes[0])];
  const step = dot(subtract(scan.planes[1].position, first.position), normal);
  return {
    at(point: Vector) {
      const index = Math.round(dot(subtract(point, first.position), normal) / step);
      const plane = scan.planes[index];
      if (!plane) return undefined;
      const offset = subtract(point, plane.position);
      const row = Math.round(dot(offset, plane.columnDirection) / plane.spacing[0]);
      const column = Math.round(dot(offset, plane.rowDirection) / plane.spacing[1]);
      const isInside = row >= 0 && row < scan.rows && column >= 0 && column < scan.columns;
      return isInside ? slices[index][row * scan.columns + column] : undefined;
    },
    count(test: (value: number, point: Vector) => boolean) {
      let count = 0;
      for (const [index, values] of slices.entries())
        for (let at = 0; at < values.length; at++)
          count += Number(
            test(values[at], pointIn(scan.planes[index], Math.floor(at / scan.columns), at % scan.columns)),
          );
      return count;
    },
  };
}

async function expectBonesWithoutHead(source: string, stem: string, side: 'left' | 'right') {
  const [whole, cropped] = [await pixelsIn(source), await pixelsIn(path.join(stem, 'dicom'))];
  const bones = bonesOf(side).filter((point) => whole.at(point) !== undefined);
  expect(bones.length).toBeGreaterThan(5000);
  expect(bones.filter((point) => cropped.at(point) !== whole.at(point)).slice(0, 5)).toEqual([]);
  expect(cropped.count((value, point) => value !== AIR && value !== whole.at(point))).toBe(0);
  expect(cropped.count((value, point) => value !== AIR && isInHead(point))).toBe(0);
  expect(cropped.count(() => true)).toBeLessThan(whole.count(() => true) / 4);
}

describe('a body with one arm raised against the head', () => {
  let node: TestNode, folder: string, plain: ExportResult;
  beforeAll(async () => {
    ({ node, folder } = await adopting(scanOfBody(), 'B'));
    plain = await exportOfBody(node, { crop });
  });

  it('gives each shoulder its bones unchanged, and none of the head', async () => {
    expect(plain.series).toMatchObject(
      ['left', 'right'].map((side) => ({
        path: expect.stringMatching(`-2-${side}$`),
        crop: { side, blanked: true },
        warning: expect.not.stringMatching(/shoulder|humerus/),
      })),
    );
    await expectBonesWithoutHead(folder, stemsOf(plain)[0], 'left');
    await expectBonesWithoutHead(folder, stemsOf(plain)[1], 'right');
  });

  it('says so in the readme and the audit log', () => {
    expect(readmeOf(plain)).toMatch(/-2-left .*\r\n {2}Cropped to the left shoulder\. .*blanked as air/);
    expect(node.audit('exported')[0]).toMatchObject({ labels: ['2'], crop, boxes: ['2-left', '2-right'] });
  });

  it('writes a mesh that holds nothing of the skull', async () => {
    const [stem] = stemsOf(await exportOfBody(node, { crop, format: 'stl' }));
    const bytes = readFileSync(`${stem}.stl`);
    const corners = Array.from(
      { length: bytes.readUInt32LE(80) },
      (_, n) => [0, 1, 2].map((axis) => bytes.readFloatLE(96 + 50 * n + 4 * axis)) as Vector,
    );
    expect([corners.some(isInHead), corners.some(([, , z]) => z > 300)]).toEqual([false, true]);
    expect(bytes.toString('ascii', 0, 80)).toContain('cropped, SPACE=LPS');
    expect(readFileSync(`${stem}.stl.txt`, 'utf8')).toContain('Cropped to the left shoulder');
  });

  describeWith(['dcmdump', 'dciodvfy', 'dcm2niix'], 'to other tools', () => {
    it('is valid DICOM under UIDs of its own, also when compressed or resampled', async () => {
      const [whole, packed] = [await exportOfBody(node), await exportOfBody(node, { crop, compress: 'jpeg-ls' })];
      const coarse = await exportOfBody(node, { crop, resample: [4, 4, 4], out: whole.out });
      expect(coarse.series[0].warning).toContain(
        'An earlier export that is not cropped, and may show a face, is still there as',
      );
      const series = [whole, plain, coarse].flatMap(stemsOf).map(imagesUnder);
      expect(distinct(series.flat(), 'SeriesInstanceUID')).toHaveLength(5);
      expect(distinct(series.flat(), 'SOPInstanceUID')).toHaveLength(series.flat().length);
      expect(distinct(series.flat(), 'FrameOfReferenceUID')).toHaveLength(1);
      expect(valuesOf([series[1][0], series[2][0]], 'Laterality')).toEqual(['L', 'R']);
      for (const [file] of [...series, imagesUnder(packed.out)]) expect(await validationErrors(file)).toEqual([]);

      const resampled = await pixelsIn(path.join(stemsOf(coarse)[0], 'dicom'));
      expect(resampled.count((value, point) => value > -900 && isInHead(point))).toBe(0);
      const [ours, unpacked] = await Promise.all([plain, packed].map((each) => pixelsIn(`${stemsOf(each)[0]}/dicom`)));
      expect(unpacked.count((value, point) => value !== ours.at(point))).toBe(0);
    });

    it("is the NIfTI that dcm2niix makes of the crop's DICOM", async () => {
      const [stem] = stemsOf(await exportOfBody(node, { crop, format: 'nifti' }));
      const [ours, theirs] = [readNifti(readFileSync(`${stem}.nii`)), dcm2niix(`${stemsOf(plain)[0]}/dicom`)];
      expect(ours.dim).toEqual(theirs.dim);
      ours.sform.forEach((value, n) => expect(value).toBeCloseTo(theirs.sform[n], 3));
      expect(Buffer.from(ours.values.buffer).equals(Buffer.from(theirs.values.buffer))).toBe(true);
      const sidecar = JSON.parse(readFileSync(`${stem}.json`, 'utf8'));
      expect(sidecar.Cropped).toEqual({ To: 'shoulder', Side: 'left', Blanked: true });
    });
  });
});

it('crops a tilted, feet-first stack, and takes the other shoulder of a contralateral series', async () => {
  const { node, folder } = await adopting(scanOfBody({ degrees: 15, feetFirst: true }), 'R', '10');
  const result = await exportOfBody(node, { crop });
  expect(result.series).toMatchObject([{ crop: { side: 'left' } }]);
  await expectBonesWithoutHead(folder, stemsOf(result)[0], 'left');
});

it('warns of a head in every format', async () => {
  const { node } = await adopting(scanOfBody().slice(40, 110), 'B');
  const dicom = await exportOfBody(node);
  const [[volume], [mesh]] = [
    stemsOf(await exportOfBody(node, { format: 'nifti' })),
    stemsOf(await exportOfBody(node, { format: 'stl' })),
  ];
  const sidecar = JSON.parse(readFileSync(`${volume}.json`, 'utf8'));
  for (const text of [
    dicom.series[0].warning,
    readmeOf(dicom),
    sidecar.Warning,
    readFileSync(`${mesh}.stl.txt`, 'utf8'),
  ])
    expect(text).toMatch(/cover the head.*--crop shoulder/);
  for (const file of [`${volume}.nii`, `${mesh}.stl`])
    expect(readFileSync(file).toString('latin1', 0, 348)).toContain('may show a face');
});

it('refuses a series without a shoulder, and writes nothing', async () => {
  const node = quickNode();
  await node.receive(study({}));
  const { out, series } = await exportOf(node, { crop });
  expect(series).toMatchObject([{ path: null, error: expect.stringMatching(/No shoulder joint.*without --crop/) }]);
  expect(pathsUnder(out)).toEqual([]);
});

describeWith(['real CT'], 'real CT', () => {
  it('refuses the shoulder of the other side', async () => {
    const { node } = await adopting(imagesOf(realCt('shoulder-left')), 'R');
    expect((await exportOf(node, { crop })).series[0].error).toMatch(/No right shoulder.*only the left.*amend/);
  });

  it('leaves the jaw out from between raised arms, and keeps the shafts', async () => {
    const { node, folder } = await adopting(imagesOf(path.join(SHARED, 'cases/ct/trunk-arms-up')), 'B');
    const whole = await pixelsIn(folder);
    const [left, right] = await Promise.all(
      stemsOf(await exportOf(node, { crop })).map((stem) => pixelsIn(`${stem}/dicom`)),
    );
    // Read off the scan's top slices, where air parts the head from the arms.
    const isHead = ([x, y, z]: Vector) => z > -510 && x > -75 && x < 70 && y < 110;
    for (const box of [left, right]) expect(box.count((value, point) => value !== AIR && isHead(point))).toBe(0);
    // A vein with contrast runs further in.
    const isShaft = (value: number, [x, y, z]: Vector) => value > 900 && z > -560 && Math.abs(x) > 138 && y < 110;
    const kept = left.count(isShaft) + right.count(isShaft);
    expect([kept > 1000, kept]).toEqual([true, whole.count(isShaft)]);
  });

  it('refuses drawn text that a person accepted, until that is overruled too', async () => {
    const node = new TestNode();
    await run(node, [path.join(SHARED, 'cases/files/burned-in-name.zip')]);
    for (const { id } of node.waiting()) await node.accept(id, { side: 'left', anatomy: 'shoulder', kernel: 'smooth' });
    const refused = await exportOf(node);
    expect(refused.series).toMatchObject([{ path: null, error: expect.stringContaining('--despite-drawn') }]);
    expect(pathsUnder(refused.out)).toEqual([]);

    const overruled = await exportOf(node, { despiteDrawn: true });
    expect(readmeOf(overruled)).toContain('--despite-drawn');
    expect(node.audit('exported')).toMatchObject([{ despiteDrawn: true }]);
  });
});

it('takes both flags on the command line', async () => {
  const site = await createSite();
  writeOldTree(site.dataDir, [{ id: 'P1' }]);
  await site.run('adopt');
  expect(await site.run('export', 'P1', '--crop', 'shoulder')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('No shoulder joint'),
  });
  const { series } = await site.json('export', 'P1', '--despite-drawn');
  expect(series).toMatchObject([{ crop: null, error: null, warning: expect.stringContaining('--despite-drawn') }]);
});
