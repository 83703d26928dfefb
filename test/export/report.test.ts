import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { maskPath } from '../../src/export/report/mask.js';
import { NOBODY } from '../../src/pipeline/anonymise/identifiers.js';
import { describeWith, realCt } from '../support/needs.js';
import { writeOldTree } from '../support/old-tree.js';
import { steps, writeSeries, type SeriesOptions } from '../support/series.js';
import { createSite, filesUnder, type Site } from '../support/site.js';

async function reportOf(site: Site, ...args: string[]) {
  const { code, stdout, stderr } = await site.run('report', ...args, '--out', 'out');
  expect(code, stderr).toBe(0);
  const read = (name: string) => readFileSync(path.join(site.root, 'out', name), 'utf8');
  const table = (name: string) => parse(read(name), { bom: true, columns: true }) as Record<string, string>[];
  const text = filesUnder(path.join(site.root, 'out'))
    .map(read)
    .join()
    .replace(/base64,[^"]*/g, '');
  return { stdout, text, page: read('report.html'), rows: table('series.csv'), unreadable: table('unreadable.csv') };
}

describe('a report of a folder', () => {
  let site: Site;
  let made: Awaited<ReturnType<typeof reportOf>>;
  const row = (source: string) => made.rows.find((one) => one.source === source)!;

  beforeAll(async () => {
    site = await createSite();
    const write = (folder: string, options?: SeriesOptions) => writeSeries(path.join(site.root, 'in', folder), options);
    write('a', { seriesUid: '1.2.3', description: '=1+1 <body>OS</body> <script> Jeudessai 17.04.1952' });
    write('b', { seriesUid: '1.2.3', ipp: '700200', attributes: { SeriesInstanceUID: '1.2.4' } });
    write('c', { z: [...steps(16), ...steps(16, 33, 3)] });
    write('d', { attributes: { PixelSpacing: [3, 2.5] }, kernel: 'LUNG' });
    write('e', { attributes: { BurnedInAnnotation: 'YES' } });
    write('f/Jeudessai_Tiphaine/1952-04-17');
    const [cut] = write('g/Inconnue', { z: [0] });
    truncateSync(cut!, statSync(cut!).size - 100);
    made = await reportOf(site, 'in');
  });

  it('gives each series its figures, and makes no state', () => {
    expect(made.rows).toHaveLength(6);
    expect(row('d')).toMatchObject({
      scanner: 'GE MEDICAL SYSTEMS Generated',
      kernel: 'LUNG',
      images: '32',
      rows: '48',
    });
    expect(row('d')).toMatchObject({
      pixel_x_mm: '2.5',
      pixel_y_mm: '3',
      step_mm: '2',
      min_value: '36',
      max_value: '43',
    });
    expect(row('b').class).toMatch(/shoulder/i);
    expect([site.stateDir, site.dataDir].filter(existsSync)).toEqual([]);
  });

  it('marks duplicates, uneven steps, odd spacing, rare kernels and unreadable files', () => {
    expect(made.rows.map((one) => one.same_pixels_as)).toEqual(['2', '1', '', '', '', '']);
    expect(made.rows.map((one) => one.uneven_steps)).toEqual(['', '', '15 x 2 mm, 16 x 3 mm', '', '', '']);
    expect(made.rows.filter(({ odd }) => /is usual/.test(odd!))).toEqual([row('d')]);
    expect(made.rows.filter(({ odd }) => /Rare kernel/.test(odd!))).toEqual([row('d')]);
    expect(made.unreadable).toEqual([
      { source: expect.stringMatching(/^g\//), cause: expect.stringMatching(/cut off/) },
    ]);
    expect(made.stdout).toContain('Inconnue');
  });

  it('holds no identity, script, formula, outside link or picture of burned-in text', () => {
    expect(made.text).not.toMatch(/jeudessai|tiphaine|inconnue|1952|700100/i);
    expect(made.page).toContain('&#60;body&#62;OS');
    expect(made.page).not.toMatch(/<script|url\(|(src|href)="(?!data:|#)/);
    expect(row('a').description).toMatch(/^'=/);
    expect([...made.page.matchAll(/<img alt="Series (\d)/g)].map(([, n]) => n).sort()).toEqual([
      '1',
      '2',
      '3',
      '4',
      '6',
    ]);
  });

  it('refuses an --out in what it reads, even through a link, and says what is missing', async () => {
    symlinkSync(path.join(site.root, 'in'), path.join(site.root, 'link'));
    mkdirSync(path.join(site.root, 'empty'));
    expect(await site.run('report', 'in', '--out', 'link/x')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('inside in'),
    });
    expect(existsSync(path.join(site.root, 'in/x'))).toBe(false);
    expect(await site.run('report', 'nowhere')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('does not exist'),
    });
    expect(await site.run('report', 'empty')).toMatchObject({ code: 1, stderr: expect.stringContaining('No DICOM') });
  });
});

it('describes an adopted tree, a case or a CT folder, and leaves the tree alone', async () => {
  const site = await createSite();
  writeOldTree(site.dataDir, [
    { id: 'P1', series: [{ label: '1', description: 'EPAULE Inconnue' }, { label: '6' }] },
    { id: 'P2', ipp: '700200' },
  ]);
  await site.run('adopt');
  const state = () => site.tree().map((file) => [file, statSync(path.join(site.dataDir, file)).mtimeMs]);
  const before = state();
  const { rows, text } = await reportOf(site);
  expect(rows.map(({ source }) => source)).toEqual(['P1-1', 'P1-6', 'P2-1']);
  expect(rows[1]!.class).toBe('Elbow Smooth without phantoms');
  expect(text).not.toMatch(/inconnue|1952|700100/i);
  expect((await reportOf(site, 'p1')).rows).toHaveLength(2);
  expect((await reportOf(site, 'CT-P2-700200-1')).rows).toMatchObject([{ source: 'P2-1', images: '6' }]);
  expect((await site.run('report', '--out', 'data/P/report')).code).toBe(2);
  expect(state()).toEqual(before);
});

it('hides any unknown word in a path', () => {
  const word = fc.stringMatching(/^[A-Zé]q[a-zü]{2,8}$/);
  const glue = fc.constantFrom('/', '_', ' ', '-', '7', '.');
  fc.assert(
    fc.property(word, glue, (name, between) => !maskPath(`ct${between}${name}${between}a.dcm`).includes(name)),
    { seed: 8 },
  );
  expect([
    maskPath('shoulder/IM12.dcm', NOBODY),
    maskPath('Testa/IM12.dcm'),
    maskPath('12/03/61/x/0000.dcm', NOBODY),
  ]).toEqual(['shoulder/IM12.dcm', '…/IM12.dcm', '…/x/0000.dcm']);
});

describeWith(['real CT'], 'a report of real CT', () => {
  it('marks gantry tilt', async () => {
    const { rows, page } = await reportOf(await createSite(), realCt('gantry-tilt'));
    expect(Math.max(...rows.map((row) => Number(row.tilt_degrees)))).toBeGreaterThan(5);
    expect(page).toContain('data:image/png');
  });
});
