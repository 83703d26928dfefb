import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { namedIn } from '../../../src/app/pull/worklist/arguments.js';
import { datesAsText, parseDates } from '../../../src/app/pull/worklist/dates.js';
import { describeWith, SHARED } from '../../support/needs.js';
import { reading } from './list-reading.js';

const TWO = '200301, 200302';
const SIDED = '200301 left, 200302 right';

it.each<[string, string, RegExp]>([
  ['IPP\n200301\n200302\n2', TWO, /Line 4 \("2"\) looks like a count/],
  ['IPP\n200301\n200302\n\n17', TWO, /Line 5 .* count/],
  ['IPP\n200301\n200302\nn=2', TWO, /Line 4 .* total/],
  ['Nom;IPP\nA;200301\nB;200302\nTotal :;2', TWO, /Line 4 .* total/],
  ['Prothèse;IPP\nTotal;200301\nTotal;200302', TWO, /^Unused: Prothèse$/],
  ['IPP\n2023\n200301\n2024\n200302', TWO, /Line 2 .* year[^]*Line 4 .* year/],
  ['2024\n200301', '200301', /Line 1 .* year/],
  ['14.09.2023\n200301\n200302', TWO, /Line 1 .* date/],
  ['2023\n2024\n3120', '2023, 2024, 3120', /^$/],
  ['200301\n42\n200302', '200301, 42, 200302', /42 is much shorter/],
  ['Cohorte 2024\nIPP\n200301\n# 200309\n200302', TWO, /Line 4 begins with #[^]*Line 1 is above the header/],
  ['IPP;;Note\n200301;G\n200302', TWO, /Unused: B \(no header\)/],
  ['IPP;Consentement\n200301;oui\n200302;refusé', TWO, /Line 3 is pulled, though its consent/],
  ['Bonjour, voici\n1. 200301 (gauche)\n2) 200302 : épaule droite\nMerci', SIDED, /Line 1 [^]*Line 4 /],
  ['• IPP 200301 - G\n•200302 D', SIDED, /^$/],
  ['200301 G, 200302 D', SIDED, /^$/],
  ['200301 et 200302.', TWO, /^$/],
  ['Patient ID;IPP CHUV;Épaule atteinte;Côté sain\n1;200301;G;D\n2;200302;D;G', SIDED, /Patient ID\n.*Côté sain/],
  ['IPP;Date\n1;01/05/2024\n2;9/14/23', '1 2024-01-05, 2 2023-09-14', /month first, as in 9\/14\/23/],
  ['IPP;Date\n1;3.4.98', '1 1998-04-03', /^$/],
])('reads %j', async (content, pulled, told) => {
  expect(await reading(content)).toEqual({ pulled, told: expect.stringMatching(told) });
});

it.each<[string, RegExp]>([
  ['IPP;Date\n1;14/09/2023\n2;09/14/2023\n3;05/01/2024', /line 4: .* could be/],
  ['IPP;Groupe\n1;N?', /not a group/],
  ['IPP;Side\n1;D +/- G', /not a side/],
  ['IPP;Note;Side\n1;"a\nb";L\n\n;;\n2;"c\nd";up', /line 6: "up"/],
  ['N° patient;Dossier\n1;200301\n2;200302', /only counts its rows/],
  ['IPP;Side;Group\n1;L;P\nIPP;Note\n2;D', /second header .* line 3/],
  ['Patient 200300\n200301', /line 1/],
  ['Épaules gauches :\n200301', /line 1/],
  ['200301\nSans consentement :\n200302', /line 2/],
  ['200301;20230914', /not clear/],
  ['<html>\n200301\n</html>', /web page/],
])('refuses %j', (content, cause) => expect(reading(content)).rejects.toThrow(cause));

it('refuses a long text before it is parsed, and takes the longest that is allowed', async () => {
  await expect(reading(`${'200301\n'.repeat(20_101)}"never closed`)).rejects.toThrow(/more than 20000 rows/);
  await expect(reading('200301, '.repeat(60_000))).rejects.toThrow(/line that is too long/);
  await expect(reading('200301\n'.repeat(20_001))).rejects.toThrow(/more than 20000 rows/);
  const { pulled } = await reading(`IPP;Note\n${'200301;"a\nb"\n;\n'.repeat(20_000)}`);
  expect(pulled.split(',')).toHaveLength(20_000);
});

it('finds the same patients whatever stands around them', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.stringMatching(/^\d{6}$/), { minLength: 1, maxLength: 6 }),
    fc.constantFrom('', '2024\n', 'Cohorte 2024\n\n'),
    fc.constantFrom('', 'IPP;Côté\n', 'NIP;Côté atteint\n'),
    fc.constantFrom('', '\nTotal;#', '\n\n#;', '\nn = #', '\n# patients'),
    fc.constantFrom(';', ',', '\t'),
    async (ipps, title, header, footer, delimiter) => {
      const text = title + header + ipps.map((ipp) => `${ipp};D`).join('\n') + footer.replace('#', `${ipps.length}`);
      const { pulled, told } = await reading(text.replaceAll(';', delimiter));
      expect(pulled).toBe(ipps.map((ipp) => `${ipp} right`).join(', '));
      expect(told.match(/^Line/gm) ?? []).toHaveLength([title, footer].filter(Boolean).length);
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 300 });
});

it.each(['2024', '2024-01', '2024-01-01', '2023-02-03..', '..2024-06', '2024-01-01..2024-03-31'])(
  'shows the dates %s as they are typed',
  (text) => expect(datesAsText(parseDates(text))).toBe(text),
);

it('sorts the words of the command into IPPs and a list', () => {
  expect(namedIn({ ipp: ['1,2;', '3', ',', 'a,b.XLSX', ''] })).toEqual({ ipp: ['1', '2', '3', ''], list: 'a,b.XLSX' });
  expect(() => namedIn({ ipp: ['a.csv'], list: 'b.csv' })).toThrow(/one list/);
  expect(() => namedIn({ ipp: ['1'], sheet: 'A' })).toThrow(/needs a workbook/);
  expect(() => namedIn({ ipp: ['1', 'R'] })).toThrow(/--side/);
});

describeWith(['real CT'], 'the lists that have been misread', () => {
  const shared = (name: string): Buffer => readFileSync(path.join(SHARED, 'cases/lists', name));

  it.each<[string, string, RegExp]>([
    ['filtered.xlsx', '200301 left, 0020303 right', /Line 3 \(200302\) is hidden/],
    ['struck.xlsx', '200301 left, 0020303 right', /Line 3 \(200302\) is struck/],
    ['hidden-sheet.xlsx', `${SIDED}, 0020303 right`, /"Cohorte" is read/],
    ['two-sheets.xlsx', `${SIDED}, 0020303 right`, /Passed over: "Normaux"/],
    ['zero-format.xlsx', `${SIDED}, 0020303 right`, /Unused/],
    ['merged-side.xlsx', '200301 right, 200302 right, 0020303 right', /Unused/],
    ['count-footer.csv', SIDED, /Line 5/],
    ['total.csv', SIDED, /Line 4/],
    ['title-year.txt', TWO, /Line 1/],
    ['study-number.csv', SIDED, /Unused: N° patient/],
    ['fr-dates.csv', '200301 left 2023-09-14, 200302 right 2024-01-05', /day first/],
    ['ch-short-dates.csv', '200301 left 2023-09-14', /^$/],
    ['cote-atteint.csv', '200301 right N 2023-09-14', /^$/],
    ['nip.csv', '200301 left', /^Unused: Nom$/],
    ['groupe-controle.csv', '200301 N, 200302 N', /^$/],
    ['bullets.txt', SIDED, /passed over/],
    ['one-line.txt', `${TWO}, 0020303`, /^$/],
    ['comment-name.csv', '0020303 right', /Cut from the note/],
  ])('%s is read', async (name, pulled, told) => {
    expect(await reading(shared(name))).toEqual({ pulled, told: expect.stringMatching(told) });
  });

  it('side-question.csv is refused', () =>
    expect(reading(shared('side-question.csv'))).rejects.toThrow(/"D\?" is not a side[^]*"G > D" is not a side/));
});
