import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { wishOfPath } from '../../src/scase/source-path.js';
import { pixelDigests } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { quickNode, study, type TestNode } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { filesUnder } from '../support/site.js';
import { entriesOf, run, saved, zipOf } from './rig.js';

const text = Buffer.from('not an image');
const seven = (folder: string) => writeSeries(folder, { z: steps(7), studyUid: '2.25.1', seriesUid: '2.25.2' });
const reasons = (node: TestNode) => node.waiting().map(({ state, reason }) => `${state} ${reason}`);
const centralRecord = (zip: Buffer, name: string) => zip.lastIndexOf(name, undefined, 'latin1') - 46;
const replaced = (bytes: Buffer, from: string, to: string) =>
  Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

describe('source paths', () => {
  it.each([
    ['data/P/pending/918819_R/EPAULE_L', { group: 'P', side: 'right', folderIpp: '918819' }],
    ['N-update-20240312.zip/5501/20240101', { group: 'N', folderIpp: '5501' }],
    ['TSA-update-2024-03-12/Dupont_L/00001', { group: 'P', side: 'left' }],
    ['media/918819_L.zip/DICOM', { side: 'left', folderIpp: '918819' }],
    ['P/pending/2024-03-12', { group: 'P' }],
    ['marie_L/pending/20240312', {}],
  ])('%s', (folders, wish) => expect(wishOfPath(folders.split('/'), 1)).toEqual(wish));

  it('lets no folder inside a patient folder change the wish', () => {
    const property = fc.property(fc.array(fc.stringMatching(/^[\w ]{1,9}(_R|_L)?$/)), (inner) => {
      const wish = { group: 'N', side: 'left', folderIpp: '5501' };
      expect(wishOfPath(['N', 'pending', '5501_L', ...inner])).toEqual(wish);
    });
    fc.assert(property, { seed: 5 });
  });

  it('files by the folders, lets flags win, and holds a folder of another IPP until it is renamed', async () => {
    const [node, root] = [quickNode(), scratch()];
    seven(path.join(root, 'N/pending/700999_R'));
    await run(node, [root]);
    expect(reasons(node)).toEqual([expect.stringMatching(/^held .*folder/)]);
    seven(path.join(root, 'N/pending/700100_L'));
    await run(node, [path.join(root, 'N/pending/700100_L')], { wish: { side: 'right' } });
    expect(node.filed()).toEqual({ 'N1-1': 7 });
  });

  it('holds a study that lies in both groups', async () => {
    const [node, root] = [quickNode(), scratch()];
    for (const group of 'PN') seven(path.join(root, group, 'pending'));
    expect((await run(node, [root])).problems).toEqual([expect.stringContaining('both groups')]);
    expect(node.filed()).toEqual({});
  });
});

describe('zips', () => {
  it('reads ZIP64, a zip in a zip and CP437 names, and accounts for every file', async () => {
    const inner = await zipOf({ ...entriesOf('700100_R', study({})), LOCKFILE: Buffer.alloc(0) }, { zip64: true });
    const outer = await zipOf({ 'part.bin': inner, '__MACOSX/._part': text, 'Xpaule.txt': text, 'été.txt': text });
    outer.writeUInt16LE(0, centralRecord(outer, 'Xpaule.txt') + 8);
    const [node, zip] = [quickNode(), saved('N-update-20240312.zip', replaced(outer, 'Xpaule', '\x82paule'))];
    expect(await run(node, [zip], { dryRun: true })).toMatchObject({ series: [{ group: 'N', side: 'right' }] });
    expect([node.filed(), node.spooled()]).toEqual([{}, []]);
    const result = await run(node, [zip]);
    expect(result).toMatchObject({ files: 10, dicom: 6, refused: [], problems: [] });
    const names = result.ignored.map((file) => path.basename(file.path));
    expect(names.sort()).toEqual(['._part', 'LOCKFILE', 'épaule.txt', 'été.txt']);
    expect((await run(node, [zip])).series[0].filedBefore).toEqual(['CT-N1-700100-1']);
    expect([node.filed(), node.spooled()]).toEqual([{ 'N1-1': 6 }, []]);
  });

  it('refuses by name what escapes, is encrypted, expands too far or is cut off, and files the rest', async () => {
    let deep = await zipOf({ text });
    for (let depth = 0; depth < 3; depth++) deep = await zipOf({ 'deep.zip': deep });
    const odd = {
      'XX/out': text,
      secret: text,
      bomb: text,
      liar: Buffer.alloc(99_999),
      deep,
      cut: deep.subarray(0, 60),
    };
    const zip = replaced(await zipOf({ ...odd, ...entriesOf('ct', study({})) }), 'XX/out', '../out');
    zip[centralRecord(zip, 'secret') + 8] |= 1;
    zip.writeUInt32LE(2 ** 30, centralRecord(zip, 'bomb') + 24);
    zip.writeUInt32LE(10, centralRecord(zip, 'liar') + 24);
    const node = quickNode();
    const { refused } = await run(node, [saved('a.zip', zip)]);
    expect(refused.map((file) => `${path.basename(file.path)} ${file.reason}`)).toEqual(
      [/^out .*out of/, /^secret .*encrypted/, /^bomb .*limit/, /^liar .*too many/, /^deep.zip .*nested/, /^cut /].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    );
    expect([node.filed(), node.spooled()]).toEqual([{ 'P1-1': 6 }, []]);
  });

  it('holds a series when a pixel of its last slice changed in the zip', async () => {
    const zip = await zipOf(entriesOf('ct', seven(scratch())), { compress: false });
    zip[zip.indexOf('PK\x01\x02') - 100] ^= 1;
    const node = quickNode();
    expect((await run(node, [saved('a.zip', zip)])).refused[0].reason).toContain('checksum');
    expect(reasons(node)).toEqual([expect.stringMatching(/^held .*incomplete/)]);
  });
});

describe('folders', () => {
  it.each([0, 200, -100])('holds a series whose last file is cut at %i, until a whole copy comes', async (at) => {
    const [node, folder] = [quickNode(), scratch()];
    const last = seven(folder)[6];
    truncateSync(last, at < 0 ? readFileSync(last).length + at : at);
    expect((await run(node, [folder])).refused).toMatchObject([{ path: last }]);
    expect(reasons(node)).toEqual([expect.stringMatching(/^held .*incomplete/)]);
    seven(folder);
    await run(node, [folder]);
    expect(node.filed()).toEqual({ 'P1-1': 7 });
  });

  it('offers no half-imported study for judging, and holds it after an interruption', async () => {
    const [node, stop, settled] = [quickNode(), new AbortController(), [] as string[]];
    const onProgress = (done: number) => {
      settled.push(...node.store.transfers.settledStudies(Infinity));
      if (done === 5) stop.abort();
    };
    const result = await run(node, seven(scratch()), {}, { signal: stop.signal, onProgress });
    expect([settled, result.problems]).toEqual([[], [expect.stringContaining('interrupted')]]);
    await node.judge();
    expect(reasons(node)).toEqual([expect.stringMatching(/^held .*broke off/)]);
  });

  it('holds two patients in one study', async () => {
    const node = quickNode();
    await run(node, study({}, { ipp: '700200' }));
    expect(node.waiting().map(({ state }) => state)).toEqual(['held', 'held']);
  });

  it('does not import the tree into itself', async () => {
    const node = quickNode();
    await run(node, study({}));
    expect((await run(node, [node.store.dataDir])).dicom).toBe(0);
  });
});

describeWith(['dcmconv', 'dcmdump'], 'odd files', () => {
  it('files those with no preamble, no meta group or a wrongly declared syntax', async () => {
    const [node, files] = [quickNode(), study({})];
    const digests = pixelDigests(files);
    const convert = (file: string, ...flags: string[]) => execFileSync('dcmconv', [...flags, file, file]);
    const meta = readFileSync(files[3]).subarray(0, 144 + readFileSync(files[3]).readUInt32LE(140));
    writeFileSync(files[0], readFileSync(files[0]).subarray(132));
    convert(files[1], '-F', '+tb');
    for (const file of files.slice(2, 4)) convert(file, '-F', '+ti');
    writeFileSync(files[3], Buffer.concat([meta, readFileSync(files[3])]));
    convert(files[4], '+td');
    await run(node, files);
    const folder = path.join(node.folderOf('P1-1'), 'dicom');
    expect(pixelDigests(filesUnder(folder).map((file) => path.join(folder, file)))).toEqual(digests);
  });
});
