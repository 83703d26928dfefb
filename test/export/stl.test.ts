import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { body } from '../../src/demo/body/body.js';
import { ctImage } from '../../src/demo/ct-image.js';
import { noiseSource } from '../../src/demo/reconstruct.js';
import { sampleSlice } from '../../src/demo/sample.js';
import { encodeFile } from '../../src/dicom/write.js';
import { describeWith, realCt } from '../support/needs.js';
import { writeOldTree } from '../support/old-tree.js';
import { steps } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';

type Fill = (folder: string) => void;
type Grid = Parameters<typeof sampleSlice>[1];

const [CENTRE, RADIUS, BALL_HU] = [[100.3, -200, 50.4], 20, 1000];
const BACK_Y = 117;

const scan =
  (grid: Grid, heights: number[], sliceAt: (z: number) => ArrayLike<number>): Fill =>
  (folder) =>
    heights.forEach((z, n) => {
      const dataset = ctImage({
        ...{
          PatientID: '700100',
          StudyDate: '20240312',
          StudyInstanceUID: '2.25.1',
          SeriesInstanceUID: '2.25.2',
          FrameOfReferenceUID: '2.25.3',
        },
        ...{
          InstanceNumber: n + 1,
          ImagePositionPatient: [grid.x, grid.y, z],
          PixelSpacing: [grid.spacing, grid.spacing],
          Rows: grid.rows,
          Columns: grid.columns,
        },
      });
      writeFileSync(path.join(folder, `${n}.dcm`), Buffer.concat(encodeFile(dataset, Int16Array.from(sliceAt(z)))));
    });

/** Each voxel is the mean of points within it, as partial volume makes it. Behind the ball lies a table's shell. */
function ball(aroundHu: number, stepMm: number): Fill {
  const grid = { x: 70, y: -230, spacing: 0.8, columns: 80, rows: 90 };
  const within = [-0.375, -0.125, 0.125, 0.375];
  const offsets = within.flatMap((u) => within.flatMap((v) => within.map((w) => [u * 0.8, v * 0.8, w * stepMm])));
  return scan(grid, steps(Math.round(56 / stepMm), 22, stepMm), (z) =>
    Array.from({ length: grid.columns * grid.rows }, (_, at) => {
      const [x, y] = [grid.x + (at % grid.columns) * 0.8, grid.y + Math.floor(at / grid.columns) * 0.8];
      if (y > -172) return y > -168 && y < -165 ? 900 : -1000;
      const isIn = ([u, v, w]: number[]) =>
        (x + u - CENTRE[0]) ** 2 + (y + v - CENTRE[1]) ** 2 + (z + w - CENTRE[2]) ** 2 < RADIUS ** 2;
      return Math.round(aroundHu + ((BALL_HU - aroundHu) * offsets.filter(isIn).length) / offsets.length);
    }),
  );
}

async function siteWith(fills: Fill[]) {
  const site = await createSite();
  const folders = writeOldTree(
    site.dataDir,
    fills.map((_, n) => ({ id: `P${n + 1}`, ipp: `70010${n}`, series: [] })),
  );
  folders.forEach((folder, n) => {
    const dicom = path.join(folder, `CT-${path.basename(folder)}-1`, 'dicom');
    mkdirSync(dicom, { recursive: true });
    fills[n](dicom);
  });
  await site.run('adopt');
  return site;
}

/** What admesh says of the export, which must need no repair. */
async function meshOf(site: Site, ...args: string[]) {
  const { out, series } = await site.json('export', ...args, '--format', 'stl');
  expect(series[0].error).toBeNull();
  const file = path.join(out, `${series[0].path}.stl`);
  const report = execFileSync('admesh', [file], { encoding: 'utf8' });
  const figure = (label: string) => Number(new RegExp(`${label}\\s*[:=]\\s*([-\\d.]+)`).exec(report)![1]);
  for (const fault of [
    'Total disconnected facets',
    'Degenerate facets',
    'Facets reversed',
    'Backwards edges',
    'Normals fixed',
  ])
    expect(figure(fault), fault).toBe(0);
  const [low, high] = ['Min', 'Max'].map((end) => [...'XYZ'].map((axis) => figure(`${end} ${axis}`)));
  return {
    volume: figure('Volume'),
    parts: figure('Number of parts'),
    low,
    high,
    title: readFileSync(file).toString('ascii', 0, 80),
  };
}

describeWith(['admesh'], 'a sphere as STL', () => {
  let site: Site;
  beforeAll(async () => void (site = await siteWith([ball(40, 0.8), ball(-1000, 0.8), ball(40, 2), ball(-1000, 2)])));

  it.each([
    ['in soft tissue', ['P1', '--threshold', '520'], '0.80'],
    ['in air', ['P2', '--threshold', '0'], '0.80'],
    ['in soft tissue, with 2 mm slices', ['P3', '--threshold', '520'], '0.80'],
    ['in air, with 2 mm slices', ['P4', '--threshold', '0'], '0.80'],
    ['resampled', ['P1', '--threshold', '520', '--resample', '1.2'], '1.20'],
  ])('is within one percent in volume, in its place and without the table: %s', async (_, args, voxel) => {
    const { volume, parts, low, high, title } = await meshOf(site, ...args);
    expect(parts).toBe(1);
    expect(Math.abs(volume / ((4 / 3) * Math.PI * RADIUS ** 3) - 1)).toBeLessThan(0.01);
    CENTRE.forEach((mm, axis) => expect((low[axis] + high[axis]) / 2).toBeCloseTo(mm, 0));
    expect(title).toContain(`voxel ${voxel} mm, SPACE=LPS`);
  });

  it('says so where nothing reaches the threshold', async () => {
    const { code, stderr } = await site.run('export', 'P1', '--format', 'stl', '--threshold', '1500');
    expect(code).toBe(1);
    expect(stderr).toContain('Nothing reaches 1500 HU; the highest value is 1000 HU. Give a lower --threshold.');
  });
});

describeWith(['admesh'], 'the demo body as STL', () => {
  it('is without rods and table at 0.7 mm, in noise', async () => {
    const grid = { x: 20, y: -50, spacing: 0.7, columns: 280, rows: 300 };
    const [parts, noise] = [body({ rods: 'left' }), noiseSource(8)];
    const noisy = (z: number) => sampleSlice(parts, grid, z).map((hu) => hu + 20 * noise());
    const { high } = await meshOf(await siteWith([scan(grid, steps(30, -40, 2), noisy)]), 'P1', '--threshold', '150');
    expect(high[1]).toBeLessThan(BACK_Y);
    // The humeral head is still there.
    expect(high[0]).toBeGreaterThan(190);
  });
});

describeWith(['admesh', 'real CT'], 'real CT as STL', () => {
  const real = (name: string) => siteWith([(folder) => cpSync(realCt(name), folder, { recursive: true })]);

  it('gives a closed shoulder in a few parts', async () => {
    const { volume, parts } = await meshOf(await real('shoulder-left'), 'P1');
    expect(volume).toBeGreaterThan(50_000);
    expect(volume).toBeLessThan(300_000);
    expect(parts).toBeLessThan(12);
  });
});
