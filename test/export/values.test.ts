import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { exportSeries, type ExportRequest } from '../../src/app/export/export.js';
import type { Node } from '../../src/app/node.js';
import { imagesOf, pixelsOf } from '../../src/app/view/images.js';
import { datasetOf, type Attributes } from '../../src/dicom/dictionary.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { describeStack } from '../../src/export/report/describe.js';
import { THREADS } from '../../src/common/package-files.js';
import { ImageWorker } from '../../src/threads/worker.js';
import { run } from '../import/rig.js';
import { describeWith, SHARED } from '../support/needs.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { imagesUnder, pathsUnder } from './dicom-rig.js';
import { readNifti, stackIn } from './nifti-rig.js';

const DEFAULTS = { names: ['P1'], gzip: 0, threshold: 200, who: 'test' };

async function exported(node: TestNode, request: Partial<ExportRequest>) {
  const out = path.join(scratch(), 'out');
  const { series } = await exportSeries(node.store, { ...DEFAULTS, format: 'dicom', out, ...request });
  expect(series.map(({ error }) => error)).toEqual([null]);
  return (ending: string) => pathsUnder(out).find((file) => file.endsWith(ending))!;
}

async function accepted(description: string, attributes: Attributes) {
  const node = quickNode();
  await node.receive(study({ description, attributes }));
  expect(node.waiting()).toMatchObject([{ state: 'set-aside', reason: expect.stringContaining('not Hounsfield') }]);
  await node.accept(node.waiting()[0].id, { side: 'right', anatomy: 'shoulder' });
  return node;
}

async function reported(node: TestNode, name: string) {
  const { stack } = await stackIn(path.join(node.folderOf(name), 'dicom'));
  return (await describeStack(stack, { kernels: {}, minSlices: 0, onSlice: () => {} })).entry;
}

const headerAt = async (file: string) => headerOf(await readDicom(file));
const firstFiled = (node: TestNode, name: string) => imagesUnder(node.folderOf(name))[0];

it.each(['MAT_SPECIFIC', 'MAT_REMOVED', 'MAT_VALUE_BASED', 'ELECTRON_DENSITY', 'EFF_ATOMIC_NUM'])(
  'an accepted map keeps %s and its RescaleType',
  async (flavour) => {
    const imageType = ['DERIVED', 'SECONDARY', 'AXIAL', flavour];
    const node = await accepted('EPAULE DROITE', { ImageType: imageType, RescaleType: 'MGML' });
    const copies = [await exported(node, {}), await exported(node, { resample: [2, 2, 2] })];
    for (const file of [firstFiled(node, 'P1-1'), ...copies.map((find) => find('.dcm'))])
      expect(await headerAt(file)).toMatchObject({ imageType, rescaleType: 'MGML' });
  },
);

const mapping = datasetOf({ MeasurementUnitsCodeSequence: [datasetOf({ CodeValue: 'mg/cm3' })] });

it.each<[string, string, Attributes, string]>([
  ['its description', 'EPAULE DROITE Iodine', {}, 'US'],
  ['its description, against its RescaleType', 'EPAULE DROITE VNC', { RescaleType: 'HU' }, 'HU'],
  ['a value mapping', 'EPAULE DROITE', { RealWorldValueMappingSequence: [mapping] }, 'US'],
])('no export calls a map HU that is known by %s', async (_, description, attributes, filedType) => {
  const node = await accepted(description, attributes);
  expect((await headerAt(firstFiled(node, 'P1-1'))).rescaleType).toBe(filedType);
  expect(node.readme('P1-1')[2]).toContain('not Hounsfield values]');
  for (const resample of [undefined, [2, 2, 2] as [number, number, number]]) {
    const find = await exported(node, { resample });
    expect((await headerAt(find('.dcm'))).rescaleType).toBe('US');
    expect(readFileSync(find('readme.txt'), 'utf8')).toContain('not Hounsfield values]');
  }
  const sidecar = readFileSync((await exported(node, { format: 'nifti' }))('.json'), 'utf8');
  expect(JSON.parse(sidecar).Units).toBe('arbitrary');
  const stl = readFileSync((await exported(node, { format: 'stl', threshold: 20 }))('.stl'));
  expect(stl.toString('ascii', 0, 80)).toContain('map at 20 units');
  expect((await reported(node, 'P1-1')).unit).toBe('');
});

it("keeps the fractions of a map's unit", async () => {
  const node = await accepted('EPAULE DROITE', { RescaleType: 'MGML', RescaleSlope: 0.01 });
  const find = await exported(node, { format: 'nifti' });
  const nifti = readFileSync(find('.nii'));
  expect(nifti.readFloatLE(112) * nifti.readInt16LE(352)).toBeCloseTo(0.4);
  expect(JSON.parse(readFileSync(find('.json'), 'utf8')).Units).toBe('mg/ml');
  const file = await readDicom((await exported(node, { resample: [2, 2, 2] }))('0003.dcm'));
  expect(headerOf(file).rescaleSlope * (await readPixels(file))[300]).toBeCloseTo(0.4);
});

it('shows a map as a volume that is not in Hounsfield values', async () => {
  const { store } = await accepted('EPAULE DROITE Iodine', { RescaleSlope: 0.01 });
  const worker = new ImageWorker(THREADS.slices);
  onTestFinished(() => worker.close());
  const node = { store, config: store, workerFor: () => worker } as unknown as Node;
  const source = { kind: 'series', id: 'CT-P1-700100-1' } as const;
  const { isVolume, frames } = await imagesOf(node, source);
  expect([isVolume, frames[0].isHounsfield]).toEqual([true, false]);
  expect((await pixelsOf(node, source, 0))[300]).toBe(40);
});

describeWith(['real CT'], 'a real shoulder', () => {
  async function imported(zip: string) {
    const node = quickNode();
    await run(node, [path.join(SHARED, 'cases/files', zip)]);
    return node;
  }

  it('takes label 2 beside its iodine map', async () => {
    const node = await imported('iodine-map-and-ct.zip');
    expect(node.filed()).toEqual({ 'P1-2': 51 });
    expect(node.waiting()).toMatchObject([{ state: 'set-aside', reason: expect.stringContaining('iodine map') }]);
  });

  it('has unsigned padding in its DICOM, and in nothing else', async () => {
    const node = await imported('unsigned-padding.zip');
    expect(node.filed()).toEqual({ 'P1-2': 51 });
    for (const file of [firstFiled(node, 'P1-2'), (await exported(node, {}))('.dcm')])
      expect((await readPixels(await readDicom(file))).includes(63536)).toBe(true);
    for (const resample of [undefined, [2, 2, 2] as [number, number, number]]) {
      const { values } = readNifti(readFileSync((await exported(node, { format: 'nifti', resample }))('.nii')));
      expect(values.every((value) => value >= -1024 && value < 3072)).toBe(true);
    }
    const { range } = await reported(node, 'P1-2');
    expect(range!.every((value) => value >= -1024 && value < 3072)).toBe(true);
    const stl = { ...DEFAULTS, format: 'stl', threshold: 3072, out: scratch() } as const;
    expect((await exportSeries(node.store, stl)).series[0].error).toMatch(/Nothing reaches 3072 HU/);
  });
});
