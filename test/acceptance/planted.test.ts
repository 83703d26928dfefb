// Plants strangers' names, numbers and dates in every text attribute that either profile keeps, and looks for them in all
// that the product writes.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { configFrom } from '../../src/app/config/load.js';
import { remove } from '../../src/app/curate/correct.js';
import { exportSeries, type ExportRequest } from '../../src/app/export/export.js';
import { report } from '../../src/app/export/report.js';
import { noiseSource } from '../../src/demo/reconstruct.js';
import { texts, type Dataset } from '../../src/dicom/dataset.js';
import { datasetOf, vrOf } from '../../src/dicom/dictionary.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { encodeFile } from '../../src/dicom/write.js';
import { codeItem } from '../../src/pipeline/anonymise/codes.js';
import { LAB_KEEP_LIST, type KeepList } from '../../src/pipeline/anonymise/keep-list.js';
import { strictAnonymiser } from '../../src/pipeline/anonymise/strict.js';
import { backUpState } from '../../src/store/backup.js';
import { bitmapText, drawInFile, FONTS, fontText, type Stamp } from '../support/drawn.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { filesUnder } from '../support/site.js';
import { NAMES, secret, type Secret } from '../support/strangers.js';
import { blankPage } from '../web/browser.js';

const RUNS = Number(process.env.PLANTINGS ?? 6);
const ANSWERS = { anatomy: 'shoulder', side: 'right', kernel: 'sharp', stage: 'preop', phantoms: false } as const;
/** What makes an item of each kind whole, so that it is kept with whatever is planted in it. */
const WHOLE_ITEM: Dataset = new Map([
  ...codeItem('16982005', 'SCT', 'Shoulder'),
  ...[0x00180060, 0x00180090, 0x00181190, 0x00189330].map((tag) => [tag, { vr: vrOf(tag), value: ['1'] }] as any),
  [0x00181160, { vr: 'SH', value: ['FLAT'] }],
  [0x00187050, { vr: 'CS', value: ['TIN'] }],
]).set(0x00189330, { vr: 'FD', value: [1] });
const CODE = [Tags.CodeValue, Tags.CodingSchemeDesignator] as number[];

function plant(dataset: Dataset, list: KeepList, next: () => string) {
  for (const [tag, rule] of list) {
    const [vr, values] = [vrOf(tag), texts(dataset, tag)];
    if (rule.items) {
      const [sound, spoilt] = [new Map(WHOLE_ITEM), new Map(WHOLE_ITEM)];
      plant(sound, new Map([...rule.items].filter(([inner]) => !CODE.includes(inner))), next);
      plant(spoilt, rule.items, next);
      dataset.set(tag, { vr, value: [spoilt, sound] });
    } else if (/^(CS|SH|LO)$/.test(vr)) {
      const value = rule.many ? [...values, next()] : [`${values[0] ?? ''} ${next()}`.trim()];
      dataset.set(tag, { vr, value });
    }
  }
}

async function plantedSeries(secrets: Secret[]) {
  const paths = study({ attributes: { SpecificCharacterSet: 'ISO_IR 192', WindowCenter: 40, WindowWidth: 400 } });
  for (const file of paths) {
    const dicom = await readDicom(file);
    let n = 0;
    plant(dicom.dataset, LAB_KEEP_LIST, () => secrets[n++ % secrets.length]!.typed);
    writeFileSync(file, Buffer.concat(encodeFile(dicom.dataset, await readPixels(dicom))));
  }
  return paths;
}

/** Each trace that a file under the folder holds, in its name or its bytes, in any case and either encoding. */
function foundUnder(folder: string, traces: string[]) {
  return filesUnder(folder).flatMap((name) => {
    const stored = readFileSync(path.join(folder, name));
    const bytes = name.endsWith('.gz') ? gunzipSync(stored) : stored;
    const text = [name, bytes.toString('utf8'), bytes.toString('latin1')].join('\n').toLowerCase();
    // A number also turns up within a longer one, such as a UID or a checksum.
    const isThere = (trace: string) =>
      /^\d+$/.test(trace)
        ? new RegExp(`(?<![\\da-f])(?:0?21|756)?${trace}(?![\\da-f])`).test(text)
        : text.includes(trace.toLowerCase());
    return traces.filter(isThere).map((trace) => `${trace} in ${name}`);
  });
}

async function exportInAllForms(node: TestNode, out: string, more: Partial<ExportRequest> = {}) {
  const forms: Partial<ExportRequest>[] = [{}, { resample: [2, 2, 2] }, { format: 'nifti' }, { format: 'stl' }];
  const errors = [];
  for (const [n, form] of forms.entries()) {
    const request = {
      names: ['P1'],
      format: 'dicom' as const,
      gzip: 1,
      threshold: 20,
      who: 'operator',
      ...form,
      ...more,
    };
    errors.push((await exportSeries(node.store, { ...request, out: path.join(out, `${n}`) })).series[0]!.error);
  }
  return errors;
}

it(
  'leaves no planted word in the tree, logs, reports, exports, or a backup made after `remove`',
  async () => {
    const property = fc.asyncProperty(fc.array(secret, { minLength: 60, maxLength: 60 }), async (secrets) => {
      const [node, out, paths] = [quickNode({ review: 'always' }), scratch(), await plantedSeries(secrets)];
      const traces = secrets.flatMap((each) => each.traces);
      const { stateDir, dataDir } = node.store;
      expect(
        new Set(foundUnder(path.dirname(paths[0]!), traces).map((hit) => hit.split(' in ')[0])).size,
      ).toBeGreaterThan(40);

      // An adopted file goes into an export as it came.
      const source = await readDicom(paths[0]!);
      const scase: any = { id: 'P1', ipp: '700100', birthDate: '' };
      const strict = strictAnonymiser({ key: Buffer.alloc(32), scase, label: '1', seriesClass: null })(source);
      writeFileSync(path.join(out, 'adopted.dcm'), Buffer.concat(encodeFile(strict, await readPixels(source))));

      await node.receive(paths);
      writeFileSync(path.join(out, 'held.json'), JSON.stringify(node.waiting()));
      await node.accept(1, ANSWERS);
      expect(await exportInAllForms(node, out)).toEqual([null, null, null, null]);
      const config = configFrom({ stateDir, dataDir }, out, 'the test');
      await report(config, { out: path.join(out, 'tree') });
      await report(config, { path: path.dirname(paths[0]!), out: path.join(out, 'source') });
      expect(foundUnder(dataDir, traces)).toEqual([]);

      await remove(node.asApp(), 'P1', true, 'operator');
      await backUpState(node.store, path.join(out, 'backup'));
      writeFileSync(path.join(out, 'log.txt'), node.logged.join('\n'));
      expect([out, node.folder].flatMap((folder) => foundUnder(folder, traces))).toEqual([]);
    });
    await fc.assert(property, { seed: 15, numRuns: RUNS, endOnFailure: true });
  },
  60_000 + RUNS * 20_000,
);

const SIZE = 128;
const drawnName = fc.constantFrom(...NAMES.filter((name) => /^[A-Z][a-z]{6,}$/.test(name)));

/** Soft tissue with a scanner's noise. */
async function noisySeries() {
  const [paths, noise] = [study({}), noiseSource(1)];
  for (const file of paths) {
    const dataset = new Map([...(await readDicom(file)).dataset, ...datasetOf({ Rows: SIZE, Columns: SIZE })]);
    const pixels = Int16Array.from({ length: SIZE * SIZE }, () => 40 + 15 * noise());
    writeFileSync(file, Buffer.concat(encodeFile(dataset, pixels)));
  }
  return paths;
}

/** Nothing is filed or pictured until a person accepts it, and then nothing is exported. Faint ink is the search's own test. */
async function expectKeptIn(stamp: Stamp, slice: number) {
  const [node, out, paths] = [quickNode(), scratch(), await noisySeries()];
  await drawInFile(paths[slice]!, stamp, { x: 2, y: (SIZE - stamp.height) >> 1, ink: 1000 });
  await node.receive(paths);
  expect([node.filed(), node.waiting()[0]!.causes]).toEqual([
    {},
    expect.arrayContaining([expect.objectContaining({ kind: 'drawn' })]),
  ]);
  const config = configFrom({ stateDir: node.store.stateDir, dataDir: node.store.dataDir }, out, 'the test');
  await report(config, { path: path.dirname(paths[0]!), out: path.join(out, 'report') });
  expect(foundUnder(out, ['<img alt="Series'])).toEqual([]);

  await node.accept(1, ANSWERS);
  const exports = path.join(out, 'exports');
  expect(await exportInAllForms(node, exports)).toEqual(Array(4).fill(expect.stringContaining('--despite-drawn')));
  expect(filesUnder(exports)).toEqual([]);
}

it('lets no name out that is drawn in a bitmap font', async () => {
  const property = fc.asyncProperty(drawnName, fc.constantFrom(1, 2), fc.nat(5), (name, scale, slice) =>
    expectKeptIn(bitmapText(name, { scale }), slice),
  );
  await fc.assert(property, { seed: 15, numRuns: 2, endOnFailure: true });
});

describeWith(['chromium'], 'a name that is drawn in a real font', () => {
  it(
    'is let out in no font and size',
    async () => {
      const page = await blankPage();
      const sizes = fc.integer({ min: 8, max: 24 });
      const property = fc.asyncProperty(
        drawnName,
        fc.constantFrom(...FONTS),
        sizes,
        fc.nat(5),
        async (name, font, size, slice) => expectKeptIn(await fontText(page, name, font, size), slice),
      );
      await fc.assert(property, { seed: 15, numRuns: RUNS, endOnFailure: true });
    },
    60_000 + RUNS * 20_000,
  );
});
