// The commands that take several series at once.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { writeSeries } from '../support/series.js';
import { createSite, type Site } from '../support/site.js';

let site: Site;
let ids: string[];
beforeAll(async () => {
  site = await createSite({ intake: { review: 'always' } });
  for (const n of [1, 2, 3])
    writeSeries(path.join(site.root, `in/${n}`), { ipp: `70010${n}`, studyUid: `2.25.${n}`, seriesUid: `2.25.${n}.1` });
  writeSeries(path.join(site.root, 'in/4'), { ipp: '700104', attributes: { BurnedInAnnotation: 'YES' } });
  await site.run('import', 'in');
  const held: { id: string; ipp: string }[] = await site.json('review', 'list');
  ids = held.sort((a, b) => a.ipp.localeCompare(b.ipp)).map(({ id }) => id);
});

it('shows one series with its evidence', async () => {
  expect((await site.run('review', 'show', ids[0]!)).stdout).toMatch(
    /700101[^]*Proposal[^]*kernel +sharp[^]*no case yet/,
  );
  expect(await site.json('review', 'show', ids[0]!)).toMatchObject({ id: ids[0], ipp: '700101', cases: [] });
});

it('accepts nothing when an ID is mistyped, and goes on past a series that is refused', async () => {
  const [first, second, third, burned] = ids as [string, string, string, string];
  expect(await site.run('review', 'accept', first, '99')).toMatchObject({ code: 1, stdout: '' });
  expect(await site.json('review', 'accept', first, '--side', 'r')).toMatchObject({
    id: first,
    filed: [{ case: 'P1' }],
  });
  const { code, stdout } = await site.run('review', 'accept', `${second},${burned}`, third, '--json');
  expect(JSON.parse(stdout)).toMatchObject({ accepted: [{ id: second }, { id: third }], left: [{ id: burned }] });
  expect(code).toBe(1);
});

it('exports by IPP, by list and in full', async () => {
  const casesOf = async (...args: string[]): Promise<string[]> =>
    (await site.json('export', ...args)).series.map((one: { case: string }) => one.case);
  expect(await casesOf('700102', 'P2')).toEqual(['P2']);
  expect(await casesOf('--all')).toEqual(['P1', 'P2', 'P3']);
  writeFileSync(path.join(site.root, 'cases.txt'), 'P3\nCT-P2-700102-1\n');
  expect(await casesOf('--list', 'cases.txt')).toEqual(['P3', 'P2']);
  writeFileSync(path.join(site.root, 'cohort.csv'), 'IPP;Side\n700103;D\n700102;G\nP1;\n');
  const { code, stdout, stderr } = await site.run('export', '--list', 'cohort.csv', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ series: [{ case: 'P3' }, { case: 'P1' }], missing: ['700102'] });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('700102: no filed series') });
  writeFileSync(path.join(site.root, 'refused.csv'), 'IPP;Consentement\n700103;N\n');
  expect(await site.run('export', '--list', 'refused.csv')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('line 2 that consent'),
  });
});
