import { expect, it } from 'vitest';
import { amend } from '../../../src/app/curate/correct.js';
import { parseWorklist } from '../../../src/app/pull/worklist/worklist.js';
import { accept } from '../../../src/app/review/decide.js';
import { NOBODY } from '../../../src/pipeline/anonymise/identifiers.js';
import { cleanNote } from '../../../src/pipeline/anonymise/note.js';
import { quickNode, study } from '../../support/node.js';

it.each([
  'Opérée par le Dr Favre le 12.03.2021, reprise 2019-2021',
  'glenoid B2, retroversion 23.5°, sizes 36 38 42 44 mm',
  'voxels 0.351562 0.351562 0.625; see P555 and CT of 2023-04-11',
  'Kontrolle 03/2022 12.05.2022, 1200 HU',
  'Atrophie M. Supraspinatus Goutallier III, op. Dr M. Farron, MR Arthro',
  'HU 1200-1500, glène 36/42/44/46, scan @ 0.6mm',
  'OP 12. 3. 2024, op 2024/03/12, ROM 150/120/40,\u00a0operated by Mr Smith',
  'Walch A1 (n = 12), 1.25/0.625',
  'Frau lehnt OP ab',
  'Monsieur refuse la chirurgie',
])('leaves the note "%s" as it is', (note) => {
  expect(cleanNote(note)).toEqual({ note, notices: [] });
});

it.each([
  ...[
    'tél 021 555 01 23',
    '+41 (0)21 555 01 23',
    '0215550123',
    '06.12.34.56.78',
    '021/555.01.23',
    '(021) 555-2019',
    'tel 26 34 56 78',
    "918'819",
    '918.819',
    'Tél: 2345 1987',
    'tel 555.01 23',
  ].map((typed) => [typed, 'long number']),
  ...['AVS 756.1234.5678.97', '756 1234 5678 97', '918819', '1 48 03 75 123 456 78'].map((typed) => [
    typed,
    'long number',
  ]),
  ...['noemie.z@example.org', 'email: n@example.org', 'o.z (at) example.org', 'o.z[at]example.org', 'o.z@example'].map(
    (typed) => [typed, 'e-mail'],
  ),
  ...[
    'née le 09.03.1948',
    'DOB: 3/9/48',
    'geb. 9. März 1948',
    'nata il 9 marzo 1948',
    'born March 9th, 1948',
    '*1948',
    'date of birth is 12/03/1961',
    'd.n. 12.03.1961',
    'GD 12.03.1961',
    'n. 12.03.1961',
    'd/o/b 12/3/61',
    'b. 12.3.1961',
  ].map((typed) => [typed, 'birth date']),
  ...[
    'Geb.-Datum 12.03.1961',
    'née le:  12.03.1961',
    'née à Sion le 12.03.1961',
    'DOB=12.03.1961',
    'born on the 12th of March 1961',
  ].map((typed) => [typed, 'birth date']),
  ...[
    'tel 079_555_01_23',
    '079\u2011555\u201101\u201123',
    'RSSMRA58L04H501U',
    'QQ 12 34 56 C',
    '2 58 07 2A 123 456 78',
  ].map((typed) => [typed, 'long number']),
  ...['DOB 04/Jul/1958', 'ne\u0301e le\u00a004.07.1958', 'nata a Lugano il 05.08.1957'].map((typed) => [
    typed,
    'birth date',
  ]),
  ...['MADAME FAVRE', 'M.Favre', 'Hr. Keller', 'sig.ra Rossi', "Mme d'Andrea", 'Frau von der Mühll'].map((typed) => [
    typed,
    'a name',
  ]),
  ...['mme dupont', 'Madame de la Tour', 'Mme Testa', 'Mme Zufferey Noémie', 'née de Kalbermatten', 'M. Rey'].map(
    (typed) => [typed, 'a name'],
  ),
])('cuts "%s" from a note, and says so', (typed, what) => {
  expect(cleanNote(`omarthrose ${typed} à revoir`)).toEqual({
    note: 'omarthrose à revoir',
    notices: [expect.stringContaining(what)],
  });
});

it("cuts the patient's birth date in words", () => {
  expect(cleanNote('B2 9th of March 1948', { ...NOBODY, birthDates: ['19480309'] }).note).toBe('B2');
});

it('ends a name at the first known word', () => {
  expect(cleanNote('Mme X. Walch B2 Goutallier 3').note).toBe('Walch B2 Goutallier 3');
});

it('refuses a list with a note that is too long', async () => {
  await expect(parseWorklist(Buffer.from(`IPP;Note\n11;${'a'.repeat(1001)}`), 'list.csv')).rejects.toThrow(
    /line 2: .* Shorten/,
  );
});

it("cuts a list's notes as it is read, and names the line", async () => {
  const list = 'IPP;Note\n11;B2\n12;Mme Rey née le 09.03.1948 tél 021 555 01 23 omarthrose';
  const { asks, notices } = await parseWorklist(Buffer.from(list), 'list.csv');
  expect(asks.map(({ wish }) => wish.note)).toEqual(['B2', 'omarthrose']);
  expect(notices).toEqual([expect.stringMatching(/^Line 3: .*birth date; a name; a telephone/)]);
});

it('tells whoever accepts or amends what was cut', async () => {
  const node = quickNode({ review: 'always' });
  await node.receive(study({}));
  const accepted = await accept(node.asApp(), '1', { note: 'Jeudessai 17.04.1952 B2 079 555 01 23' }, 'operator');
  expect([accepted.notices, node.readme('P1-1').at(-1)]).toEqual([
    [expect.stringMatching(/header; a telephone/)],
    expect.stringMatching(/slices B2$/),
  ]);
  const amended = await amend(node.asApp(), 'CT-P1-700100-1', { note: '17.4.52 B3 x@example.org' }, 'operator');
  expect([amended.notices, node.readme('P1-1').at(-1)]).toEqual([
    [expect.stringMatching(/e-mail address; .* header/)],
    expect.stringMatching(/slices B3$/),
  ]);
});
