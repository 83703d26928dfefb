import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { headerOf } from '../../../src/dicom/read-header.js';
import { readDicom } from '../../../src/dicom/read.js';
import { requireNothingDrawn } from '../../../src/export/drawn.js';
import { splitStacks } from '../../../src/imaging/stacks/split.js';
import { OF_THE_STUDY } from '../../../src/scase/causes.js';
import { bitmapText, drawInFile } from '../../support/drawn.js';
import { describeWith, SHARED } from '../../support/needs.js';
import { quickNode, study, type TestNode } from '../../support/node.js';
import { steps, writeSeries, type SeriesOptions } from '../../support/series.js';
import { createSite, filesUnder } from '../../support/site.js';

/** Faint enough for the stand-in to take the series for what its header says. */
const PEN = { x: 4, y: 20, ink: 100 };
const CAPTURE = { ConversionType: 'WSD', SecondaryCaptureDeviceManufacturer: 'Grabber' };

async function ten(drawnOn: number[], options: SeriesOptions = {}, stamp = bitmapText('MULLER'), pen = PEN) {
  const files = study({ seriesUid: '2.25.5', z: steps(10), ...options });
  for (const index of drawnOn) await drawInFile(files[index], stamp, pen);
  return files;
}

/** Too few strokes, unless the search is wary. */
const tenWithInitials = (options: SeriesOptions) =>
  ten([4], options, bitmapText('LIL', { scale: 2 }), { ...PEN, ink: 70 });

async function stackOf(paths: string[]) {
  const slices = await Promise.all(paths.map(async (path) => ({ path, header: headerOf(await readDicom(path)) })));
  return splitStacks(slices)[0];
}
function filedFiles(node: TestNode) {
  const folder = path.join(node.folderOf('P1-1'), 'dicom');
  return filesUnder(folder).map((name) => path.join(folder, name));
}
const filedStack = (node: TestNode) => stackOf(filedFiles(node));
const causesIn = (node: TestNode) => node.waiting().map(({ causes }) => causes!.map(({ kind }) => kind));

describe('a series with a name on one slice', () => {
  it('is held by itself; a person may file it, and it is still refused for export', async () => {
    const node = quickNode();
    await node.receive(await ten([3]));
    const [{ id, reason, findings }] = node.waiting();
    expect([node.filed(), causesIn(node), OF_THE_STUDY.includes('drawn')]).toEqual([{}, [['drawn']], false]);
    expect(reason).toMatch(/pixels of slice 7\. .* discard the series/);
    const [{ centre }] = findings!.anatomy.drawn!.places;
    expect(Math.hypot(centre[0] + 3, centre[1] + 1, centre[2] - 6)).toBeLessThan(6);

    await node.accept(id);
    expect((await node.seriesFile('P1-1')).findings.anatomy.drawn).toMatchObject({ slices: 1, first: 3 });
    await expect(requireNothingDrawn(await filedStack(node))).rejects.toThrow(/slice 7\..*--despite-drawn/);
  });

  it('stops the first accept where it was set aside', async () => {
    const node = quickNode({ minSlices: 30 });
    await node.receive(await ten([3]));
    await expect(node.accept(1)).rejects.toThrow(/new cause for doubt: .* slice 7/);
    await node.accept(1);
    expect(node.filed()).toEqual({ 'P1-1': 10 });
  });

  it('is found in a map, whose values are fractions', async () => {
    const files = await ten([3], { attributes: { RescaleSlope: 0.001 } }, bitmapText('MULLER'), { ...PEN, ink: 0.9 });
    await expect(requireNothingDrawn(await stackOf(files))).rejects.toThrow(/slice 7/);
  });

  it('has a preview of blocks that are too large to read', async () => {
    const node = quickNode();
    await node.receive(await ten([...Array(10).keys()], {}, bitmapText('HHHHHHH'), { ...PEN, ink: 3000 }));
    const { width, height, data } = PNG.sync.read(
      Buffer.from((await node.store.previews.read(node.waiting()[0].fingerprint))!),
    );
    // A line of an axial tile would cross fourteen stems, and can cross no more than four bright blocks.
    const peaks = Array.from({ length: height - 40 }, (_, row) => {
      const line = Array.from({ length: 256 }, (_, x) => data[4 * ((row + 20) * width + 256 + x)]);
      return line.filter((grey, x) => grey > 200 && line[x - 1] <= 200).length;
    });
    expect(Math.max(...peaks)).toBeLessThanOrEqual(4);
  });

  it('gets no picture in a report, which says why', async () => {
    const site = await createSite();
    await drawInFile(writeSeries(path.join(site.root, 'in'))[30], bitmapText('MULLER'), PEN);
    await site.run('report', 'in', '--out', 'out');
    const page = readFileSync(path.join(site.root, 'out/report.html'), 'utf8');
    expect(page).toContain('drawn into the pixels of slice 2.');
    expect(page).not.toContain('<img alt="Series');
  });
});

describe('a filed series', () => {
  it('may be exported while nothing is drawn on it', async () => {
    const node = quickNode();
    await node.receive(await ten([]));
    await expect(requireNothingDrawn(await filedStack(node))).resolves.toBeUndefined();
  });

  it('is not joined by late slices that bear a name', async () => {
    const [node, files] = [quickNode(), await ten([9])];
    await node.receive(files.slice(0, 8));
    await node.receive(files.slice(8));
    expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 8 }, [['drawn']]]);
  });

  it('is not repaired with a slice that bears a name', async () => {
    const node = quickNode();
    await node.receive(await ten([]));
    rmSync(filedFiles(node).sort()[5]);
    await node.receive(await ten([5]));
    expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 9 }, [expect.arrayContaining(['drawn'])]]);
  });
});

describe('the attributes of a screen capture', () => {
  it('hold nothing by themselves', async () => {
    const node = quickNode();
    await node.receive(await ten([], { attributes: CAPTURE }));
    expect(node.filed()).toEqual({ 'P1-1': 10 });
  });

  it('lower the bar though only one slice has them, are named, and still count once they are gone', async () => {
    await expect(requireNothingDrawn(await stackOf(await tenWithInitials({})))).resolves.toBeUndefined();
    const files = await tenWithInitials({ attributes: (index) => (index === 4 ? CAPTURE : {}) });
    await expect(requireNothingDrawn(await stackOf(files))).rejects.toThrow('slice 6');

    const node = quickNode();
    await node.receive(files);
    const [{ id, reason }] = node.waiting();
    expect(reason).toContain('screen capture: ConversionType, SecondaryCaptureDeviceManufacturer.');
    await node.accept(id);
    await expect(requireNothingDrawn(await filedStack(node))).rejects.toThrow('slice 6');
  });
});

describeWith(['real CT'], 'a real shoulder with a burned-in name', () => {
  it('is held by import, as inspect says', async () => {
    const [site, zip] = [await createSite(), path.join(SHARED, 'cases/files/burned-in-name.zip')];
    const reason = expect.stringContaining('drawn into the pixels of slices 1 to 51');
    await site.run('import', zip);
    expect(await site.json('review', 'list')).toMatchObject([{ reason, causes: ['drawn'] }]);
    expect(site.tree().filter((file) => file.endsWith('.dcm'))).toEqual([]);
    expect(await site.json('inspect', path.join(site.root, 'state/spool'))).toMatchObject([
      { verdict: 'hold', reason },
    ]);
  });
});
