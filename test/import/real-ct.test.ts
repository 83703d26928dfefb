import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { dcmodify, pixelDigests } from '../support/dcmtk.js';
import { describeWith, realCt } from '../support/needs.js';
import { quickNode } from '../support/node.js';
import { createSite, filesUnder } from '../support/site.js';
import { run, saved, zipOf } from './rig.js';

const LOSSLESS = ['', '.1', '.1.99', '.2', '.4.57', '.4.70', '.4.80', '.4.90', '.5'];
const slice = (syntax: string) => realCt('transfer-syntaxes', `1.2.840.10008.1.2${syntax}.dcm`);

describeWith(['real CT', 'dcmodify', 'dcmdump'], 'importing real CT', () => {
  it('takes a CD as a folder, and as a zip beside serve, with the same outcome', async () => {
    const names = filesUnder(realCt('cd'));
    const zip = await zipOf(Object.fromEntries(names.map((name) => [name, readFileSync(realCt('cd', name))])));
    const [plain, served] = [await createSite(), await createSite({ intake: { settleSeconds: 0 } })];
    await served.serve();
    const results = await Promise.all([
      plain.json('import', realCt('cd')),
      served.json('import', saved('cd.zip', zip)),
    ]);
    expect(results[0]).toMatchObject({ files: names.length, dicom: names.length - 1, refused: [], problems: [] });
    for (const { files, waiting } of results[0].series) {
      expect(waiting.reduce((sum: number, { slices }: any) => sum + slices, 0)).toBe(files);
    }
    expect(results[1].series).toEqual(results[0].series);
    for (const site of [plain, served]) expect((await site.json('status')).pending).toBe(0);
  });

  it('gives the same values in the tree for every lossless syntax', async () => {
    const files = LOSSLESS.map((syntax, index) => {
      const file = saved('slice', readFileSync(slice(syntax)));
      dcmodify([file], {
        ...{
          PatientID: '700100',
          StudyInstanceUID: '2.25.1',
          SeriesInstanceUID: '2.25.2',
          ImageType: 'ORIGINAL\\PRIMARY\\AXIAL',
        },
        ...{ SOPInstanceUID: `2.25.3${index}`, ImagePositionPatient: `0\\0\\${index}`, InstanceNumber: `${index + 1}` },
      });
      return file;
    });
    const node = quickNode({ review: 'always' });
    const [{ waiting }] = (await run(node, files)).series;
    await node.accept(waiting[0].id, {
      side: 'right',
      anatomy: 'other',
      kernel: 'smooth',
      stage: 'preop',
      case: 'new',
    });
    const folder = path.join(node.folderOf('P1-11'), 'dicom');
    const [expected] = pixelDigests([slice('.1')]);
    expect(pixelDigests(filesUnder(folder).map((file) => path.join(folder, file)))).toEqual(files.map(() => expected));
  });
});
