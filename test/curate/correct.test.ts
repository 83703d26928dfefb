import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { amend, remove } from '../../src/app/curate/correct.js';
import { verify } from '../../src/curate/verify/verify.js';
import type { Choices } from '../../src/scase/types.js';
import { readCaseRows } from '../../src/store/workbook/rows.js';
import { pixelDigests, valuesOf } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study } from '../support/node.js';
import { filesUnder } from '../support/site.js';

const SHARP = 'CT-P1-700100-1';

async function filed(...more: Parameters<typeof study>) {
  const node: any = quickNode();
  node.config = { dataDir: node.store.dataDir };
  const paths = study({}, ...more);
  await node.receive(paths, { wish: { note: 'first look' } });
  const slices = (name: string) =>
    filesUnder(node.folderOf(name))
      .filter((file) => file.endsWith('.dcm'))
      .map((file) => path.join(node.folderOf(name), file));
  const expectSound = async () => expect((await verify(node)).faults).toEqual([]);
  return {
    node,
    paths,
    slices,
    expectSound,
    change: (choices: Choices, folder = SHARP) => amend(node, folder, choices, 'operator'),
  };
}

describeWith(['dcmdump'], 'amend', () => {
  it("renames folder, files and patient, and takes people's work along", async () => {
    const { node, slices, change, expectSound } = await filed();
    const pixels = pixelDigests(slices('P1-1'));
    mkdirSync(path.join(node.folderOf('P1-1'), 'amira'));
    writeFileSync(path.join(node.folderOf('P1-1'), 'amira/mesh.stl'), 'mine');
    await change({ kernel: 'smooth', stage: 'postop' });
    expect(node.filed()).toEqual({ 'P1-p2': 6 });
    expect(slices('P1-p2')[0]).toMatch(/P1-700100_JT-soft\.0001\.dcm$/);
    expect(new Set(valuesOf(slices('P1-p2'), 'PatientName'))).toEqual(new Set(['P1_700100^JT_soft']));
    expect(pixelDigests(slices('P1-p2'))).toEqual(pixels);
    expect(filesUnder(node.folderOf('P1-p2'))).toContain('amira/mesh.stl');
    expect(node.readme('P1-p2').slice(2)).toEqual([
      'CT-P1-700100-p2 Shoulder Smooth without phantoms 1 mm 6 slices first look',
    ]);
    await expectSound();
  });

  it('moves a series to a new case, where it is still recognised', async () => {
    const { node, paths, slices, change, expectSound } = await filed({ kernel: 'STANDARD' });
    await change({ case: 'new', side: 'left' });
    await node.receive(paths);
    expect(node.filed()).toEqual({ 'P1-2': 6, 'P2-1': 6 });
    expect(valuesOf(slices('P2-1'), 'PatientName')[0]).toBe('P2_700100^JT_bone');
    expect(node.readme('P1-2')).toHaveLength(3);
    expect(await readCaseRows(node.store.dataDir)).toMatchObject([
      { id: 'P1', side: 'right' },
      { id: 'P2', side: 'left' },
    ]);
    await expectSound();
  });
});

describe('amend', () => {
  it("corrects a case's side in readme and workbook", async () => {
    const { node, change, expectSound } = await filed();
    await change({ side: 'left', note: 'rescanned 17.04.1952' });
    expect(node.readme('P1-1')).toEqual(['P1-700100 (JT) Left', '', expect.stringMatching(/slices rescanned$/)]);
    expect(await readCaseRows(node.store.dataDir)).toMatchObject([{ side: 'left' }]);
    await expectSound();
  });

  it('drops a case that it empties, and never uses its number again', async () => {
    const { node, change, expectSound } = await filed();
    expect((await change({ group: 'N' })).notices).toEqual(['P1 was left empty, and is gone.']);
    await node.receive(study({ ipp: '2', studyUid: '2.25.2' }));
    expect(node.filed()).toEqual({ 'N1-1': 6, 'P2-1': 6 });
    await expectSound();
  });

  it('refuses a case of another patient, and a file that has changed or gone', async () => {
    const { node, slices, change } = await filed({ ipp: '2', studyUid: '2.25.2' });
    const own = node.store.cases.ofPatient('700100')[0].id;
    const folder = `CT-${own}-700100-1`;
    await expect(change({ case: own === 'P1' ? 'P2' : 'P1' }, folder)).rejects.toThrow(/not a case of this patient/);
    appendFileSync(slices(`${own}-1`)[2], Buffer.alloc(8));
    await expect(change({ kernel: 'smooth' }, folder)).rejects.toThrow(/left as it is.*has changed/);
    rmSync(slices(`${own}-1`)[2]);
    await expect(change({ kernel: 'smooth' }, folder)).rejects.toThrow(/left as it is.*is missing. Put it back/);
    expect(Object.keys(node.filed()).sort()).toEqual(['P1-1', 'P2-1']);
  });
});

describe('remove', () => {
  it('leaves no trace of a patient, and holds their next scan', async () => {
    const { node, paths, expectSound } = await filed({ description: 'SCOUT', z: [0] });
    const { dataDir, stateDir } = node.store;
    writeFileSync(path.join(node.folderOf('P1-1'), 'notes.txt'), 'mine');
    node.store.jobs.create([{ ipp: '700100', wish: {} }], { who: 'operator' }, 'done');
    expect(await remove(node, 'p1', false, 'operator')).toMatchObject({
      removed: false,
      foreign: [`${SHARP}/notes.txt`],
      spooled: 1,
    });
    expect(node.filed()).toEqual({ 'P1-1': 6 });

    await remove(node, 'P1', true, 'operator');
    const files = [dataDir, stateDir].flatMap((root) => filesUnder(root).map((file) => path.join(root, file)));
    expect(files.filter((file) => /700100|1952-?04-?17|Jeudessai/.test(file + readFileSync(file, 'latin1')))).toEqual(
      [],
    );
    expect(readdirSync(path.join(stateDir, 'previews'))).toEqual([]);
    expect(await readCaseRows(dataDir)).toEqual([]);
    expect(node.audit('removed')).toMatchObject([{ who: 'operator', case: 'P1' }]);
    await expectSound();

    await node.receive([...paths, ...study({ ipp: '2', studyUid: '2.25.2' })]);
    expect(node.filed()).toEqual({ 'P2-1': 6 });
    expect(node.waiting().find(({ state }: any) => state === 'held').reason).toMatch(/was removed/);
  });

  it('takes one series out of its case, and does not file it again', async () => {
    const { node, paths, expectSound } = await filed({ kernel: 'STANDARD' });
    const folder = node.folderOf('P1-1');
    await remove(node, folder, true, 'operator');
    await node.receive(paths);
    expect(existsSync(folder)).toBe(false);
    expect(node.readme('P1-2').slice(2)).toEqual([expect.stringMatching(/^CT-P1-700100-2 /)]);
    await expectSound();
  });
});
