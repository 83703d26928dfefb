import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { adopt } from '../../src/app/curate/adopt.js';
import { amend, remove } from '../../src/app/curate/correct.js';
import { verify } from '../../src/curate/verify/verify.js';
import type { Choices } from '../../src/scase/types.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study } from '../support/node.js';
import { writeOldTree, type OldCase } from '../support/old-tree.js';
import { filesUnder } from '../support/site.js';

const CT = 'CT-P13-700100-1';
const slicesIn = (folder: string) => filesUnder(folder).map((file) => path.join(folder, file));

function oldTree(first: Partial<OldCase> = {}, ...more: OldCase[]) {
  const node: any = quickNode();
  node.config = { dataDir: node.store.dataDir };
  const folders = writeOldTree(node.store.dataDir, [
    { id: 'P13', parent: 'P/1/3', readme: 'README.txt', ...first },
    ...more,
  ]);
  return {
    ...{ node, folders, folder: folders[0]!, readme: path.join(folders[0]!, 'README.txt') },
    change: (choices: Choices, name = CT) => amend(node, name, choices, 'operator'),
    /** `verify` is clean, and a lost index comes back the same. */
    expectSound: async () => {
      expect((await verify(node)).faults).toEqual([]);
      const { cases } = node.store;
      const index = () =>
        cases.all().map((scase: any) => [scase, cases.seriesOfCase(scase.id).map((row: any) => ({ ...row, id: 0 }))]);
      const before = index();
      for (const { id } of cases.all()) cases.delete(id);
      await adopt(node, 'operator');
      expect(index()).toEqual(before);
    },
  };
}

describeWith(['dcmdump', 'dcmconv', 'dcmcrle', 'dcmodify'], 'amend of old files', () => {
  it('changes the name and nothing else, in any transfer syntax', async () => {
    const { node, folder, change, expectSound } = oldTree();
    const files = slicesIn(path.join(folder, CT));
    execFileSync('dcmodify', ['-nb', '-i', '(0008,1120)[0].(0010,0010)=Nested', ...files]);
    // A private element after the pixels.
    for (const file of files) appendFileSync(file, Buffer.from('\xe1\x7f\x10\0LO\x04\0ACME', 'latin1'));
    [
      ['dcmcrle', '-e'],
      ['dcmconv', '+ti', '+g', '-e'],
      ['dcmconv', '+tb', '+g'],
      ['dcmconv', '+td'],
    ].forEach(([tool, ...flags], n) => execFileSync(tool!, [...flags, files[n]!, files[n]!]));
    const dump = (paths: string[]) =>
      execFileSync('dcmdump', ['+L', ...paths])
        .toString()
        .replace(/^\(0010,00[01]0\).*\n/gm, '');
    const before = dump(files);
    const after = slicesIn((await change({ kernel: 'smooth' })).path);
    expect(dump(after)).toEqual(before);
    expect(
      execFileSync('dcmdump', after)
        .toString()
        .match(/^\(0010,0010\) PN \[P13_700100\^JT_soft]/gm),
    ).toHaveLength(6);
    expect((await adopt(node, 'operator')).added).toEqual({ cases: 0, series: 0 });
    await expectSound();
  });
});

describe('amend in an old tree', () => {
  it.each([
    ['latin1', 'd\x92apr\xe8s l\xe0'],
    ['utf8', 'd’après là'],
    ['utf16le', 'd’après là'],
  ] as const)("keeps people's words in a %s readme", async (encoding, words) => {
    const { readme, change, expectSound } = oldTree();
    writeFileSync(
      readme,
      `P13-700100 (JT) R left knee\r\n\r\n${CT} Shoulder Sharp (flou) 1 mm 6 slices ${words}`,
      encoding,
    );
    await change({ stage: 'postop', side: 'left' });
    expect(readFileSync(readme, encoding)).toBe(
      `P13-700100 (JT) Left left knee\r\n\r\nCT-P13-700100-p1 Shoulder Sharp without phantoms 1 mm 6 slices (flou) ${words}`,
    );
    await expectSound();
  });

  it('finds the line of an old label despite its hyphen, and renames no folder for a note', async () => {
    const old = 'CT-P13-700100x11';
    const { node, folder, readme, change, expectSound } = oldTree({ series: [{ label: 'x11' }, { label: 'xxx' }] });
    for (const label of ['x11', 'xxx'])
      renameSync(path.join(folder, `CT-P13-700100-${label}`), path.join(folder, `CT-P13-700100${label}`));
    await remove(node, 'CT-P13-700100xxx', true, 'operator');
    await change({ anatomy: 'elbow', kernel: 'sharp', stage: 'preop' }, old);
    expect(readFileSync(readme, 'utf8').split('\r\n').slice(2)).toEqual([expect.stringMatching(/^CT-P13-700100-5 /)]);
    await expectSound();
    const other = oldTree({ series: [{ label: 'x11', folder: old }] });
    expect(await other.change({ note: 'seen' }, old)).toMatchObject({ folder: old });
  });

  it('keeps an emptied case whose readme has remarks', async () => {
    const { readme, change, expectSound } = oldTree();
    appendFileSync(readme, '\r\nOperated in 2019.');
    await change({ case: 'new' });
    expect(readFileSync(readme, 'utf8')).toContain('Operated in 2019.');
    await expectSound();
  });

  it('does not move a series unasked to a namesake of another birth date', async () => {
    const { change } = oldTree({}, { id: 'P14', side: 'L', birthDate: '1960-01-20' });
    await expect(change({ side: 'left' })).rejects.toThrow(/P14 has this IPP with another birth date/);
  });
});

describe('remove in an old tree', () => {
  it('tells two CT folders of one name apart', async () => {
    const { node, folders, folder } = oldTree({}, { id: 'P14', side: 'L' });
    cpSync(path.join(folder, CT), path.join(folders[1]!, CT), { recursive: true });
    await expect(remove(node, CT, true, 'operator')).rejects.toThrow(/each have a folder/);
    const { notices } = await remove(node, path.join(folders[1]!, CT), true, 'operator');
    expect(notices).toEqual([`${CT} is of the same series, and stays.`]);
    expect(folders.map((one) => existsSync(path.join(one, CT)))).toEqual([true, false]);
  });

  it("names what stays, and keeps what may be another person's", async () => {
    const { node, folder } = oldTree();
    await adopt(node, 'operator');
    await node.receive(study({ birthDate: '19600120', studyDate: '20250102' }));
    cpSync(folder, path.join(node.store.dataDir, 'P/0/1/P13-700100'), { recursive: true });
    symlinkSync('../elsewhere', path.join(folder, 'amira'));
    const { notices } = await remove(node, 'P13', true, 'operator');
    expect(notices.join('\n')).toMatch(/P\/0\/1\/P13-700100 has the same IPP.*\n.*amira is a link.*\n6 image/);
    expect(existsSync(folder)).toBe(false);
    expect(node.waiting()).toHaveLength(1);
  });

  it('keeps the held series of a study that another case has too', async () => {
    const series = [{ label: '1', studyUid: '2.25.7' }];
    const { node } = oldTree({ series }, { id: 'P14', side: 'L', series });
    await node.receive(study({ studyUid: '2.25.7', description: 'SCOUT', z: [0] }));
    expect((await remove(node, 'P13', true, 'operator')).spooled).toBe(0);
    expect((await remove(node, 'P14', true, 'operator')).spooled).toBe(1);
  });
});
