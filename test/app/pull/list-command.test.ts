import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { bookOf, data, row } from './list-book.js';
import { looseArchive, pull, seriesOf } from './rig.js';

it('shows in a dry run how a list was understood, and what was passed over', async () => {
  const { site, moves } = await looseArchive(seriesOf());
  const file = path.join(site.root, 'cohort.xlsx');
  const header = row(['IPP', 'Côté', 'Groupe', 'Date', 'Note']);
  const xml = data(header, row([700100, 'D', 'témoin', 2024, 'B2 021 555 01 23']), row([700200], 'hidden="1"'));
  writeFileSync(file, bookOf([{ xml: data(header, row([700300])) }, { name: 'New', xml }]));

  expect(await pull(site, file, '--sheet', 'New', '--dry-run')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Line 3 (700200) is hidden'),
    patients: [{ ipp: '700100', side: 'right', group: 'N', dates: { from: '2024-01-01' }, note: 'B2' }],
  });
  const { stdout } = await site.run('pull', file, '--sheet', 'New', '--dry-run');
  expect(stdout).toContain('700100  planned  side right  group N  date 2024  note "B2"');
  expect((await pull(site, '700100,700200', '--dry-run')).patients).toMatchObject([
    { ipp: '700100', side: null, group: null, dates: null, note: null },
    { ipp: '700200', outcome: 'not-found' },
  ]);
  expect(await pull(site, file, '--report', file)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/overwrite/),
  });
  expect(moves).toEqual([]);
});
