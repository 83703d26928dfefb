import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adopt } from '../../../src/app/curate/adopt.js';
import { describeClass, freeLabel } from '../../../src/scase/labels.js';
import { classOfLabel, parseReadme } from '../../../src/scase/old-forms.js';
import { readMarker } from '../../../src/store/tree/marker.js';
import { quickNode, study, type TestNode } from '../../support/node.js';
import { writeOldCase, writeOldTree } from '../../support/old-tree.js';
import { createSite, filesUnder } from '../../support/site.js';

const pathsUnder = (folder: string) => filesUnder(folder).map((file) => path.join(folder, file));
const snapshot = (dataDir: string) =>
  pathsUnder(dataDir)
    .filter((file) => !file.endsWith('shoulderdb-tree.json'))
    .map((file) => [file, statSync(file).mtimeMs, readFileSync(file, 'base64')]);
const indexed = ({ store }: TestNode) => store.cases.allSeries().map(({ caseId, label }) => `${caseId}-${label}`);
const later = { studyDate: '20250102', z: [1, 4, 7, 10, 13, 16] };

describe('adopt', () => {
  it('takes every old form, lists oddities, changes nothing and can be repeated', async () => {
    const site = await createSite();
    const series = [
      { label: 'x11', folder: 'CT-P13-13x11' },
      { label: 'pxxx', words: null },
      { label: '11', words: 'Shoulder Sharp without phantoms' },
    ];
    const folders = writeOldTree(site.dataDir, [
      { id: 'P13', ipp: '13', parent: 'P/1/3', readme: 'README.txt', series },
      { id: 'P20', ipp: '0020', series: [{ label: '1', birthDate: '19520417', name: 'Jeudessai^Tiphaine' }] },
      { id: 'P21', ipp: '21', row: { ipp: '99' } },
      { id: 'P22', ipp: '23' },
      { id: 'P22', ipp: '22', row: null },
      { id: 'P900', ipp: '900', parent: 'P/pending', row: null },
      { id: 'N7', ipp: '7', side: 'B' },
      { id: 'N8', ipp: '8' },
    ]);
    rmSync(folders[7]!, { recursive: true });
    const before = snapshot(site.dataDir);

    const report = await site.json('adopt');
    expect(report).toMatchObject({ cases: 5, series: 7, added: { cases: 5 }, next: { P: 'P23', N: 'N9' } });
    expect(report.oddities.map((odd: any) => `${odd.case} ${odd.kind}`).sort()).toEqual([
      ...['N8 no-folder', 'P13 readme', 'P13 unknown-class', 'P13 wrong-parent'],
      ...['P20 birth-date', 'P20 name', 'P21 row-disagrees', 'P22 duplicate-id'],
    ]);
    expect(await site.json('adopt')).toEqual({ ...report, added: { cases: 0, series: 0 } });
    expect(await site.run('adopt')).toMatchObject({ code: 0, stdout: expect.stringContaining('P/0/2/P22-22\n') });
    expect(snapshot(site.dataDir)).toEqual(before);
    expect((await readMarker(site.dataDir))?.highest).toEqual({ P: 22, N: 8 });
  });

  it('does not mark an empty folder as the tree', async () => {
    const node = quickNode();
    await expect(adopt(node, 'operator')).rejects.toThrow('Mount the share');
    expect(filesUnder(node.store.dataDir)).toEqual([]);
  });

  it('rebuilds a lost index, with the IPP that a path cannot spell', async () => {
    const node = quickNode();
    const { cases, dataDir } = node.store;
    writeOldTree(dataDir, [{ id: 'P4', ipp: '4' }]);
    const files = study({ ipp: 'AB/12' }, { ipp: 'AB/12', kernel: 'STANDARD' });
    await node.receive(files);
    const contents = () => cases.allSeries().map((row) => ({ ...row, id: 0, fingerprint: '', patient: null }));
    const before = contents();
    for (const { id } of cases.all()) cases.delete(id);

    await adopt(node, 'operator');
    expect(contents()).toEqual(before);
    expect(cases.all()).toMatchObject([{ birthDate: '1952-04-17' }, { id: 'P5', ipp: 'AB/12', side: 'right' }]);
    await node.receive(files);
    expect(node.filed()).toEqual({ 'P4-1': 6, 'P5-1': 6, 'P5-2': 6 });
  });
});

describe('filing into a tree that people write too', () => {
  it('adopts first, and again when a case or a CT folder is added or renamed by hand', async () => {
    const node = quickNode();
    const { dataDir } = node.store;
    writeOldTree(dataDir, [{ id: 'P13', parent: 'P/1/3', readme: 'README.txt' }]);
    await node.receive(study(later));
    expect(indexed(node)).toEqual(['P13-1', 'P13-21']);

    writeOldCase(dataDir, { id: 'P40', ipp: '40' });
    writeOldCase(dataDir, { id: 'P13', parent: 'P/1/3', readme: null, series: [{ label: '5' }] });
    renameSync(node.folderOf('P13-1'), node.folderOf('P13-1').replace(/1$/, '3'));
    await node.receive(study({ ...later, studyUid: '2.25.2', kernel: 'STANDARD' }, { studyUid: '2.25.3', ipp: '41' }));
    expect(indexed(node).sort()).toEqual(['P13-2', 'P13-21', 'P13-3', 'P13-5', 'P40-1', 'P41-1']);
  });

  it("holds a patient whose birth date is not the workbook's", async () => {
    const node = quickNode();
    writeOldTree(node.store.dataDir, [{ id: 'P1', birthDate: '1960-01-01' }]);
    await node.receive(study(later));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining('birth date') }]);
  });

  it("holds the patient of an ID's second folder until that has an ID of its own", async () => {
    const node = quickNode();
    const [, second] = writeOldTree(node.store.dataDir, [
      { id: 'P5', ipp: '9' },
      { id: 'P5', row: null },
    ]);
    await node.receive(study(later));
    const [held] = node.waiting();
    expect(held?.reason).toContain('A second folder has the ID P5');
    await expect(node.accept(held!.id)).rejects.toThrow('A second folder');
    renameSync(second!, second!.replace('P5-', 'P6-'));
    expect(await node.accept(held!.id)).toMatchObject([{ scase: { id: 'P6' }, label: '21' }]);
    expect(node.logged.join()).not.toContain('700100');
  });

  it.each([
    ['gives the side', { side: '' }, 'P5-700100'],
    ['correct one of them', { row: { side: 'L' } }, 'P5-700100'],
    ['rename it', {}, 'P005_700100'],
  ] as const)('holds and says "%s"', async (words, odd, name) => {
    const node = quickNode();
    const [folder] = writeOldTree(node.store.dataDir, [{ id: 'P5', ...odd }]);
    renameSync(folder!, path.join(folder!, '..', name));
    await node.receive(study(later));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining(words) }]);
  });

  it('goes on past a damaged workbook and a damaged slice', async () => {
    const node = quickNode();
    writeOldTree(node.store.dataDir, [{ id: 'P5' }]);
    for (const file of pathsUnder(node.store.dataDir)) if (/xlsx$|0001/.test(file)) writeFileSync(file, 'damaged');
    const { series, oddities } = await adopt(node, 'operator');
    expect([series, ...oddities.map(({ kind }) => kind)]).toEqual([1, 'unreadable', 'unreadable']);
    await node.receive(study(later));
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining('SCaseImport.xlsx') }]);
  });
});

it('reads back the class of any label and readme line', () => {
  const classes = fc.record({
    anatomy: fc.constantFrom('shoulder', 'elbow', 'thorax', 'contralateral', 'other'),
    kernel: fc.constantFrom('sharp', 'smooth'),
    stage: fc.constantFrom('preop', 'postop'),
    phantoms: fc.boolean(),
  });
  const property = fc.property(classes, fc.nat(15), fc.constantFrom('utf8', 'utf16le'), (seriesClass, n, encoding) => {
    const taken: string[] = [];
    while (taken.length < n) taken.push(freeLabel(seriesClass, taken));
    const label = freeLabel(seriesClass, taken);
    const text = `\ufeffP1-2 (MD) Left\r\n\r\nCT-P1-2-${label} ${describeClass(seriesClass)} 0.4 mm 31 slices other`;
    const { head, lines } = parseReadme(Buffer.from(text, encoding));
    expect([head, lines[0]?.slices]).toEqual([{ initials: 'MD', side: 'left' }, 31]);
    expect(classOfLabel(label, lines[0])).toEqual(seriesClass);
  });
  fc.assert(property, { seed: 5 });
});
