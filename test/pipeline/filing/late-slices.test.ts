import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { quickNode, study } from '../../support/node.js';
import { steps, type SeriesOptions } from '../../support/series.js';

const ten = (options: SeriesOptions = {}) => study({ seriesUid: '2.25.5', z: steps(10), ...options });

/** A node that has filed all but the first two and last two of `ten()`. */
async function withMiddleFiled(options?: SeriesOptions) {
  const node = quickNode();
  await node.receive(ten(options).slice(2, 8));
  return node;
}

function addWork(folder: string) {
  mkdirSync(path.join(folder, 'amira'));
  for (const name of ['amira/scapula.am', 'dicom/notes.txt']) writeFileSync(path.join(folder, name), 'work');
}
const workIn = (folder: string) =>
  ['amira/scapula.am', 'dicom/notes.txt'].map((name) => readFileSync(path.join(folder, name), 'utf8'));

describe('late slices of a filed series', () => {
  it('join it at its end, beside people’s work', async () => {
    const node = await withMiddleFiled();
    const before = await node.seriesFile('P1-1');
    addWork(node.folderOf('P1-1'));
    await node.receive(ten().slice(8));
    expect(node.filed()).toEqual({ 'P1-1': 8 });
    expect((await node.seriesFile('P1-1')).files.slice(0, 6)).toEqual(before.files);
    expect(node.readme('P1-1').slice(2)).toEqual([expect.stringMatching(/ 8 slices$/)]);
    expect(workIn(node.folderOf('P1-1'))).toEqual(['work', 'work']);
  });

  it('are held where they would renumber files beside people’s work, until accepted', async () => {
    const node = await withMiddleFiled();
    addWork(node.folderOf('P1-1'));
    await node.receive(ten().slice(0, 2));
    expect(node.filed()).toEqual({ 'P1-1': 6 });
    expect(node.waiting()).toMatchObject([{ state: 'held', slices: 2, reason: expect.stringContaining('renumber') }]);

    const [{ id }] = node.waiting();
    await expect(node.accept(id, { side: 'left' })).rejects.toThrow('filed in P1');
    await node.accept(id);
    expect(node.filed()).toEqual({ 'P1-1': 8 });
    expect(workIn(node.folderOf('P1-1'))).toEqual(['work', 'work']);
  });

  it('are held where they would rename files beside people’s work', async () => {
    const node = quickNode();
    const knee = { description: 'GENOU', kernel: 'UNHEARD' };
    await node.receive([...study({}), ...ten(knee).slice(0, 8)]);
    addWork(node.folderOf('P1-11'));
    await node.receive(ten({ ...knee, description: 'GENOU OS' }).slice(8));
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-11': 8 });
    expect(node.waiting()).toMatchObject([{ reason: expect.stringContaining('people have added work') }]);
  });

  it('are held where they would change its label, and move its folder once accepted', async () => {
    const node = await withMiddleFiled();
    addWork(node.folderOf('P1-1'));
    await node.receive(ten({ description: 'EPAULE DROITE PROTHESE' }).slice(8));
    expect(node.filed()).toEqual({ 'P1-1': 6 });
    const [held] = node.waiting();
    expect(held).toMatchObject({ reason: expect.stringContaining('label to p1'), proposal: { stage: 'postop' } });

    await node.accept(held.id);
    expect(node.filed()).toEqual({ 'P1-p1': 8 });
    expect(node.readme('P1-p1').slice(2)).toEqual([expect.stringMatching(/^CT-P1-700100-p1 .* 8 slices$/)]);
    expect(workIn(node.folderOf('P1-p1'))).toEqual(['work', 'work']);
  });

  it('keep what an operator decided', async () => {
    const node = await withMiddleFiled({ kernel: 'UNHEARD' });
    await node.accept(node.waiting()[0].id, { kernel: 'smooth', note: 'checked' });
    await node.receive(ten({ kernel: 'UNHEARD' }));
    expect(node.filed()).toEqual({ 'P1-2': 10 });
    expect(await node.seriesFile('P1-2')).toMatchObject({ decidedBy: 'operator', note: 'checked' });
  });

  it.each<[string, SeriesOptions, number, object]>([
    ['gap', {}, 9, {}],
    ['birth date', { birthDate: '19600101' }, 8, {}],
    ['broke off', {}, 8, { ending: 'broken' }],
    ['another', {}, 8, { wish: { folderIpp: '700200' } }],
  ])('are held with the reason "%s"', async (reason, options, from, sending) => {
    const node = await withMiddleFiled();
    await node.receive(ten(options).slice(from), sending);
    expect(node.filed()).toEqual({ 'P1-1': 6 });
    expect(node.waiting()).toMatchObject([{ state: 'held', reason: expect.stringContaining(reason) }]);
  });

  it.each<[string, (file: string) => void]>([
    ['lost', (file) => rmSync(file)],
    ['damaged', (file) => writeFileSync(file, 'damaged')],
  ])('repair their series, with no tree path in the log, where a filed slice is %s', async (_, spoil) => {
    const node = await withMiddleFiled();
    const dicom = path.join(node.folderOf('P1-1'), 'dicom');
    spoil(path.join(dicom, readdirSync(dicom)[0]));
    await node.receive(ten());
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 10 }, []]);
    expect(node.logged.join()).not.toContain('700100');
  });
});

describe('late slices of a series that waits', () => {
  it('bring it back from being set aside', async () => {
    const node = quickNode();
    await node.receive(ten().slice(0, 3));
    expect(node.waiting()).toMatchObject([{ state: 'set-aside' }]);
    await node.receive(ten().slice(3));
    expect([node.filed(), node.waiting(), node.spooled()]).toEqual([{ 'P1-1': 10 }, [], []]);
  });

  it('join it under the ID that the operator has seen, as does a full repeat', async () => {
    const node = await withMiddleFiled({ kernel: 'UNHEARD' });
    const [{ id }] = node.waiting();
    await node.receive(ten({ kernel: 'UNHEARD' }));
    expect(node.waiting()).toMatchObject([{ id, slices: 10 }]);
    expect(node.spooled()).toHaveLength(10);
    expect(node.audit('held')).toHaveLength(1);
  });
});

describe('other pixels under the same UIDs', () => {
  it('are filed beside the first version once accepted, and neither is filed again', async () => {
    const node = quickNode();
    await node.receive(ten());
    const before = await node.seriesFile('P1-1');
    await node.receive(ten({ seed: 1 }));
    await node.accept(node.waiting()[0].id);
    await node.receive([...ten(), ...ten({ seed: 1 })]);
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 10, 'P1-21': 10 }, []]);
    expect(await node.seriesFile('P1-1')).toEqual(before);
  });
});
