import { appendFileSync, cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { verify } from '../../src/curate/verify/verify.js';
import { queueWorkbookEdit } from '../../src/store/workbook/queue.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { writeOldTree } from '../support/old-tree.js';
import { createSite } from '../support/site.js';

const found = async (node: TestNode) =>
  (await verify(node)).faults.map(({ kind, path: where }) => `${kind} ${path.basename(where)}`).sort();

async function filedNode() {
  const node = quickNode();
  await node.receive(study({}));
  const ct = node.folderOf('P1-1');
  return { node, ct, slice: (n: number) => path.join(ct, `dicom/P1-700100_JT-bone.000${n}.dcm`) };
}

test("finds missing, changed and stray slices, and passes over people's work", async () => {
  const { node, ct, slice } = await filedNode();
  mkdirSync(path.join(ct, 'amira'));
  for (const file of ['amira/scapula.am', '../notes.txt', 'dicom/Thumbs.db']) writeFileSync(path.join(ct, file), 'x');
  expect(await found(node)).toEqual([]);
  renameSync(slice(1), slice(9));
  writeFileSync(slice(2), readFileSync(slice(2)).fill(7, 2000, 2001));
  expect(await found(node)).toEqual([
    'changed P1-700100_JT-bone.0002.dcm',
    'missing P1-700100_JT-bone.0001.dcm',
    'stray P1-700100_JT-bone.0009.dcm',
  ]);
});

test('finds folders that only the tree or only the index has', async () => {
  const { node, ct } = await filedNode();
  renameSync(ct, ct.replace(/1$/, '2'));
  cpSync(path.dirname(ct), path.join(ct, '../../P1-5'), { recursive: true });
  expect(await found(node)).toEqual(['missing CT-P1-700100-1', 'stray CT-P1-700100-2', 'stray P1-5']);
  rmSync(node.store.dataDir, { recursive: true });
  expect(await found(node)).toEqual(['missing shoulderdb-tree.json']);
});

test('finds a readme that disagrees, and a damaged series.json', async () => {
  const { node, ct } = await filedNode();
  const readme = path.join(ct, '../readme.txt');
  writeFileSync(readme, readFileSync(readme, 'utf8').replace('Right', 'Left').replace('6 slices', '7 slices'));
  appendFileSync(readme, '\r\nCT-P1-700100-5 Elbow Sharp without phantoms 1 mm 9 slices');
  writeFileSync(path.join(ct, 'series.json'), '{');
  expect((await verify(node)).faults.map(({ message }) => message)).toEqual([
    'The side is left in the readme, but right in the index.',
    'The slice count is 7 in the readme, but 6 in the index.',
    expect.stringContaining('It lists CT-P1-700100-5'),
    expect.stringContaining('damaged'),
  ]);
});

test('a workbook that disagrees is a fault, unless its update is pending', async () => {
  const { node } = await filedNode();
  const other = quickNode().store.dataDir;
  writeOldTree(other, [{ id: 'P1', side: 'L' }, { id: 'P2' }]);
  node.store.db.run('DELETE FROM bookkeeping');
  cpSync(path.join(other, 'Excel'), path.join(node.store.dataDir, 'Excel'), { recursive: true });
  expect(await found(node)).toEqual(['disagreement SCaseImport.xlsx', 'disagreement SCaseImport.xlsx']);
  queueWorkbookEdit(node.store, { kind: 'side', caseId: 'P1' });
  queueWorkbookEdit(node.store, { kind: 'removed', caseId: 'P2' });
  expect(await found(node)).toEqual([]);
});

test('compares the spool with the index', async () => {
  const node = quickNode();
  await node.spool(study({}));
  expect(await found(node)).toEqual([]);
  const [file] = node.store.instances.files();
  renameSync(node.store.spool.pathOf(file!), node.store.spool.pathOf('other.dcm'));
  expect(await found(node)).toEqual([`missing ${file}`, 'stray other.dcm']);
});

test('neither waits for a writer without cause, nor reports its unfinished work', async () => {
  const { node, slice } = await filedNode();
  const { during } = await node.store.asWriter(async () => {
    expect(await found(node)).toEqual([]);
    renameSync(slice(1), slice(9));
    const during = found(node);
    await sleep(200);
    renameSync(slice(9), slice(1));
    return { during };
  });
  expect(await during).toEqual([]);
});

test("the old tool's ways are no fault, and a lost slice exits with 1", async () => {
  const site = await createSite();
  const [first] = writeOldTree(site.dataDir, [
    { id: 'P13', parent: 'P/1/3', readme: 'README.txt' },
    { id: 'P14', ipp: '14', readme: null },
    {
      id: 'N2',
      ipp: '2',
      series: [
        { label: 'x11', folder: 'CT-N2-2x11' },
        { label: '2', words: null },
      ],
    },
  ]);
  await site.run('adopt');
  expect(await site.run('verify')).toMatchObject({ code: 0, stdout: expect.stringContaining('4 adopted') });
  rmSync(path.join(first!, 'CT-P13-700100-1/dicom/P13-700100_JT.0003.dcm'));
  expect(await site.run('verify')).toMatchObject({ code: 1, stdout: expect.stringContaining('adopted with 6') });
});
