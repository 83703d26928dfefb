import { cpSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPrivacy } from '../../src/curate/privacy/check.js';
import type { Dataset, Element } from '../../src/dicom/dataset.js';
import { readPixels, type Pixels } from '../../src/dicom/pixels.js';
import { readDicom } from '../../src/dicom/read.js';
import { encodeFile } from '../../src/dicom/write.js';
import { codeItem } from '../../src/pipeline/anonymise/codes.js';
import { sliceFilesOf } from '../../src/store/tree/listing.js';
import { slicesIn } from '../support/lab.js';
import { quickNode, study } from '../support/node.js';
import { writeOldCase, type OldSeries } from '../support/old-tree.js';
import { scratch } from '../support/scratch.js';
import { createSite, filesUnder } from '../support/site.js';

const element = (tag: number, vr: string, ...value: any[]): [number, Element] => [tag, { vr, value }];

async function edit(file: string, elements: [number, Element][], draw = (pixels: Pixels): unknown => pixels) {
  const dicom = await readDicom(file);
  const pixels = await readPixels(dicom);
  draw(pixels);
  writeFileSync(file, Buffer.concat(encodeFile(new Map([...dicom.dataset, ...elements]), pixels)));
}

async function oldTree(series: Partial<OldSeries> = {}, dataDir = scratch()) {
  const folder = writeOldCase(dataDir, { id: 'P1', series: [{ label: '1', ...series }] });
  return { dataDir, folder, files: await sliceFilesOf(path.join(folder, 'CT-P1-700100-1')) };
}

const leaksIn = async (dataDir: string, keepWords: string[] = []) =>
  (await checkPrivacy(dataDir, { keepWords })).findings.flatMap(({ leaks }) =>
    leaks.map(({ kind, what, slices }) => [kind, what, slices]),
  );

/** HELL, in strokes of one pixel. */
function write(pixels: Pixels) {
  const letters = ['#...# ##### #.... #....', '#...# #.... #.... #....', '##### ####. #.... #....'];
  const rows = [0, 1, 1, 2, 1, 1].map((row) => letters[row]).concat('#...# ##### ##### #####');
  rows.forEach((row, y) => [...row].forEach((mark, x) => mark === '#' && (pixels[(y + 20) * 48 + x + 10] = 3000)));
}

describe('verify --privacy', () => {
  it('finds nothing in what the node files, or in an old series with only the IPP and initials', async () => {
    const node = quickNode();
    const attributes = { AccessionNumber: 'A77123', ReferringPhysicianName: 'Vautrin^Paul' };
    await node.receive(study({ attributes }, { attributes, kernel: 'SOFT', description: 'EPAULE DROITE Vautrin' }));
    writeOldCase(node.store.dataDir, { id: 'P7', ipp: '0042', series: [{ label: '1', name: 'P7_42^JT_bone' }] });
    const result = await checkPrivacy(node.store.dataDir, { keepWords: [] });
    expect(result).toEqual({ series: 3, adopted: 1, slices: 18, findings: [] });
  });

  it('finds an overlay in the unused bits, and takes no sign for one', async () => {
    const { dataDir, files } = await oldTree();
    const twelveBits = [element(0x00280101, 'US', 12), element(0x00280102, 'US', 11)];
    await edit(files[0], twelveBits, (pixels) => pixels.fill(-5, 100, 101));
    await edit(files[1], twelveBits, (pixels) => pixels.fill(0x4028, 100, 101));
    expect(await leaksIn(dataDir)).toContainEqual(['overlay', 'the unused bits of the pixels', 1]);
  });

  it('passes the meanings that the node gives its codes', async () => {
    const { dataDir, files } = await oldTree();
    await edit(files[0], [element(0x00181272, 'SQ', codeItem('113987', 'DCM', 'AAPM 220'))]);
    expect(await leaksIn(dataDir)).toEqual([]);
  });

  it('finds words in the preamble and among bytes, and an age that the lab profile would cap', async () => {
    const { dataDir, files } = await oldTree();
    const bytes = (tag: number): [number, Element] => [tag, { vr: 'OB', value: Buffer.from('Zwicky') }];
    await edit(files[0], [element(0x00101010, 'AS', '097Y'), element(0x00109998, 'LO', 'Zwicky'), bytes(0x00420011)]);
    writeFileSync(files[1], readFileSync(files[1]).fill('Zwicky', 0, 6));
    expect((await leaksIn(dataDir)).map(([, what]) => what).sort()).toEqual([
      '(0010,9998)',
      'EncapsulatedDocument',
      'PatientAge',
      'the preamble',
    ]);
  });

  it('names and counts what any slice holds, at any depth, and quotes none of it', async () => {
    const { dataDir, files } = await oldTree({ birthDate: '19520417', description: 'EPAULE Zwicky' });
    const nested: Dataset = new Map([element(0x00100020, 'LO', '554433'), element(0x00081050, 'PN', 'Vautrin')]);
    await edit(files[3], [
      element(0x00080050, 'SH', 'A77123'),
      element(0x00080080, 'LO', 'Clinique Zed'),
      element(0x00090010, 'LO', 'MAKER'),
      element(0x00091001, 'LO', 'Zwicky'),
      element(0x00100010, 'PN', 'P1_700100^Zwicky'),
      element(0x00101002, 'SQ', nested, nested),
      element(0x00204000, 'LT', 'Zwicky'),
      element(0x60000010, 'US', 48),
    ]);
    expect(await leaksIn(dataDir)).toEqual([
      ['birth-date', 'PatientBirthDate', 6],
      ['name', 'PatientName', 1],
      ['name', 'PerformingPhysicianName', 1],
      ['identifier', 'AccessionNumber', 1],
      ['identifier', 'InstitutionName', 1],
      ['identifier', 'PatientID', 1],
      ['free-text', 'SeriesDescription', 6],
      ['free-text', 'ImageComments', 1],
      ['private', 'group 0009', 1],
      ['overlay', 'group 6000', 1],
    ]);
  });

  it("passes the site's own words", async () => {
    const { dataDir } = await oldTree({ description: 'EPAULE Zwicky' });
    expect(await leaksIn(dataDir, ['zwicky'])).toEqual([]);
  });

  it('finds text that is drawn on one slice of a series that the node filed', async () => {
    const node = quickNode();
    await node.receive(study({}));
    await edit(slicesIn(node, 'P1-1')[4], [], write);
    expect((await checkPrivacy(node.store.dataDir, { keepWords: [] })).findings).toMatchObject([
      { case: 'P1', adopted: false, leaks: [{ kind: 'drawn', slices: 1 }] },
    ]);
  });

  it('passes nothing that it could not read', async () => {
    const { dataDir, folder, files } = await oldTree();
    cpSync(files[0], path.join(folder, 'extra/copy.dcm'));
    truncateSync(files[0], 2000);
    await edit(files[1], [element(0x00200032, 'DS')]);
    mkdirSync(path.join(folder, 'CT-P1-700100-2'));
    mkdirSync(path.join(folder, '../p2_5'));
    symlinkSync('nowhere', path.join(folder, '../P3-5'));
    const reasons = [/file cannot be read/, /no plain slices/, /holds no slices/, /not named/, /holds DICOM/, /ENOENT/];
    expect((await leaksIn(dataDir)).map(([kind, what]) => [kind, what])).toEqual(
      reasons.map((reason) => ['unchecked', expect.stringMatching(reason)]),
    );
    await expect(leaksIn(scratch())).rejects.toThrow(/Mount the share/);
  });

  it('exits with 1 on a finding, and changes nothing on disk', async () => {
    const site = await createSite();
    const { folder } = await oldTree({ birthDate: '19520417' }, site.dataDir);
    writeOldCase(site.dataDir, { id: 'P2', ipp: '5' });
    await site.run('adopt');
    const onDisk = () =>
      filesUnder(site.root)
        .map((name) => path.join(site.root, name))
        .map((file) => [file, statSync(file).mtimeMs, readFileSync(file, 'base64')]);
    const before = onDisk();
    const { code, stdout } = await site.run('verify', '--privacy');
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/CT-P1-700100-1\n +birth-date +6 slice\(s\) +PatientBirthDate\n/),
    ]);
    expect(stdout).not.toContain('1952');
    expect(await site.json('verify', '--privacy')).toMatchObject({
      series: 2,
      findings: [{ case: 'P1', adopted: true }],
    });
    expect(onDisk()).toEqual(before);
    rmSync(folder, { recursive: true });
    expect(await site.run('verify', '--privacy')).toMatchObject({ code: 0 });
  });
});
