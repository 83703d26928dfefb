import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { verify } from '../../src/curate/verify/verify.js';
import { Store } from '../../src/store/store.js';
import { commitChange, type Change } from '../../src/store/tree/journal.js';
import { openTree } from '../../src/store/tree/open.js';
import { guardStages } from '../../src/store/tree/rescue.js';
import { createStage, stageSlice } from '../../src/store/tree/staging.js';
import { applyStep, type Step } from '../../src/store/tree/steps.js';
import { stateBefore } from '../../src/store/tree/take-back.js';
import { scratch } from '../support/scratch.js';
import { filesUnder } from '../support/site.js';
import { auditOf, openStore, reopen, SERIES } from './rig.js';

const patient = { ipp: '700100', issuer: '', birthDate: '', sex: 'F', initials: 'JT' };
const scase = { ...patient, id: 'P1', group: 'P', number: 1, side: 'right', path: 'P/0/0/P1-700100' } as const;
const seriesClass = { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false } as const;
const folder = 'CT-P1-700100-1';
const place = `${scase.path}/${folder}`;
const line = `${folder} shoulder 1 slices`;

/** A change that files a series and then exchanges its slices, so that it has every kind of step. */
async function planned() {
  const store = openStore();
  await openTree(store);
  const at = (relative: string) => path.join(store.dataDir, relative);
  const [first, second] = [await createStage(store.dataDir), await createStage(store.dataDir)];
  await stageSlice(at(first), '1.dcm', [Buffer.from('old')]);
  await stageSlice(at(second), '1.dcm', [Buffer.from('new')]);
  const steps: Step[] = [
    { kind: 'use-number', group: 'P', number: 1 },
    { kind: 'move', from: first, to: place },
    { kind: 'readme-line', scase, folder, line },
    { kind: 'move', from: `${place}/dicom`, to: `${second}/replaced` },
    { kind: 'move', from: `${second}/dicom`, to: `${place}/dicom` },
    { kind: 'readme-count', scase, folder, slices: 2 },
  ];
  const series = {
    ...SERIES,
    caseId: 'P1',
    folder,
    label: '1',
    slices: 2,
    date: '',
    seriesClass,
    adopted: false,
    fingerprint: '',
    scan: {} as any,
  };
  const change: Change = { who: 'operator', steps, filings: [{ scase, series, replaces: null }], spends: [] };
  const before = await stateBefore(store.dataDir, steps);
  async function crash(applied: number, recorded: number, entry: object = { ...change, before }) {
    for (const step of steps.slice(0, applied)) await applyStep(store.dataDir, step);
    store.db.run('INSERT INTO journal (change, stepsDone) VALUES (?, ?)', JSON.stringify(entry), recorded);
    store.close();
    return reopen(store);
  }
  return { store, change, at, crash };
}

const moments = [0, 1, 2, 3, 4, 5].flatMap((done) => [
  [done, done],
  [done + 1, done],
]);

it.each([...moments, [6, 6]])('finishes a change with %i steps made and %i recorded', async (applied, recorded) => {
  const { at, crash } = await planned();
  const store = await crash(applied, recorded);
  await openTree(store);
  expect((await openTree(store)).marker.highest).toEqual({ P: 1, N: 0 });
  const [slice, readme] = [`${place}/dicom/1.dcm`, `${scase.path}/readme.txt`];
  expect(filesUnder(store.dataDir)).toEqual([slice, readme, 'shoulderdb-tree.json']);
  expect(readFileSync(at(slice), 'utf8')).toBe('new');
  expect(readFileSync(at(readme), 'utf8').match(/CT-.*/g)).toEqual([`${folder} shoulder 2 slices`]);
  expect(store.cases.allSeries()).toMatchObject([{ folder, slices: 2 }]);
  expect(auditOf(store)).toMatchObject([{ version: 1, who: 'operator', action: 'filed', case: 'P1', slices: 2 }]);
  expect(JSON.stringify(auditOf(store))).not.toContain(patient.ipp);
});

it('finishes a change of an earlier release, which kept no way back', async () => {
  const { change, crash } = await planned();
  const store = await crash(4, 4, change);
  await openTree(store);
  expect(store.cases.allSeries()).toHaveLength(1);
});

it.each<[string, (at: (relative: string) => string) => unknown]>([
  ['went missing', (at) => rmSync(at('.staging'), { recursive: true })],
  ['appeared', (at) => mkdirSync(at(place), { recursive: true })],
])('drops a change that has moved nothing when a folder %s', async (_, disturb) => {
  const { at, crash } = await planned();
  const store = await crash(1, 1);
  disturb(at);
  await openTree(store);
  expect(store.cases.allSeries()).toEqual([]);
  expect(filesUnder(store.dataDir)).toEqual(['shoulderdb-tree.json']);
});

const rescued = (dataDir: string) =>
  filesUnder(path.join(dataDir, 'rescued'))
    .filter((file) => file.endsWith('.dcm'))
    .map((file) => readFileSync(path.join(dataDir, 'rescued', file), 'utf8'));

it.each<[string, number, (at: (relative: string) => string) => unknown, string[]]>([
  ['a folder is in the way', 4, (at) => mkdirSync(at(`${place}/dicom`)), ['new', 'old']],

  ['the CT folder is deleted with its new slices', 5, (at) => rmSync(at(place), { recursive: true }), ['old']],
])('gives up half way, keeps the slices in hand and goes on when %s', async (_, done, disturb, kept) => {
  const { at, crash } = await planned();
  const store = await crash(done, done);
  disturb(at);
  await expect(openTree(store)).rejects.toThrow(/P1 label 1 was given up.*rescued\/change-1/);
  await openTree(store);
  expect(rescued(store.dataDir)).toEqual(kept);
  expect(readFileSync(at('rescued/change-1/what-happened.txt'), 'utf8')).toContain(place);
  expect(store.cases.allSeries()).toEqual([]);
});

it('does not take up a change again whose rescue was cut short', async () => {
  const { at, crash } = await planned();
  const store = await crash(4, 4);
  mkdirSync(at(`${place}/dicom`));
  writeFileSync(at('rescued'), 'in the way');
  await expect(openTree(store)).rejects.toThrow('cannot be written');
  for (const name of ['rescued', `${place}/dicom`]) rmSync(at(name), { recursive: true });
  await expect(openTree(store)).rejects.toThrow('given up');
  expect(rescued(store.dataDir)).toEqual(['new', 'old']);
});

it('leaves alone the stage of a change that another stateDir has begun', async () => {
  const { store, change, at, crash } = await planned();
  await guardStages(store.dataDir, change.steps);
  const first = await crash(4, 4);
  const other = new Store(scratch(), store.dataDir);
  copyFileSync(path.join(store.stateDir, 'secret.key'), path.join(other.stateDir, 'secret.key'));
  const { faults } = await verify({ store: other });
  other.close();
  expect(faults.map(({ message }) => message).join()).toContain('stateDir that began it');

  await openTree(first);
  expect(readFileSync(at(`${place}/dicom/1.dcm`), 'utf8')).toBe('new');
});

it('writes nothing into an empty mount point, and does not make the failed change once the tree is back', async () => {
  const { store, change } = await planned();
  const { dataDir } = store;
  renameSync(dataDir, `${dataDir}-away`);
  mkdirSync(dataDir);
  await expect(createStage(dataDir)).rejects.toThrow('went away');
  for (const step of change.steps) await expect(applyStep(dataDir, step)).rejects.toThrow('went away');
  await expect(commitChange(store, change)).rejects.toThrow('went away');
  await expect(openTree(store)).rejects.toThrow('Mount the share');
  expect(readdirSync(dataDir)).toEqual([]);
  renameSync(`${dataDir}-away`, dataDir);
  await openTree(store);
  expect([store.cases.allSeries(), filesUnder(dataDir)]).toEqual([[], ['shoulderdb-tree.json']]);
});

it('leaves a readme writable for those who could write it', async () => {
  const { store, change, at } = await planned();
  const readme = at(`${scase.path}/readme.txt`);
  mkdirSync(at(scase.path), { recursive: true });
  writeFileSync(readme, 'A remark\n');
  chmodSync(readme, 0o666);
  await commitChange(store, change);
  expect(readFileSync(readme, 'utf8')).toContain(folder);
  expect(statSync(readme).mode & 0o777).toBe(0o666);
});
