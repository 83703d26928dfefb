import { execFileSync } from 'node:child_process';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/app/errors.js';
import { parseDates } from '../../../src/app/pull/worklist/dates.js';
import { mergeAsks } from '../../../src/app/pull/worklist/merge.js';
import { parseWorklist, readWorklist } from '../../../src/app/pull/worklist/worklist.js';
import { isOpen } from '../../../src/scu/hours.js';
import { csvOf } from '../../../src/store/csv.js';
import { describeWith, PYTHON } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';

const asks = async (content: string | Buffer) => (await parseWorklist(Buffer.from(content), 'list')).asks;
const day = (iso: string) => ({ from: iso, to: iso });
const TWO = [
  { ipp: '918819', wish: { side: 'right', group: 'P', note: 'opéré, 2 fois' }, dates: day('2024-03-25') },
  { ipp: '0042', wish: { side: 'left' } },
];
const FRENCH =
  'Patients 2024\r\n\r\nN° IPP;Côté;Groupe;Date;Remarque\r\n918819;droite;P;25.03.2024;opéré, 2 fois\r\n;;;;\r\n0042;G;;;\r\n';

describe('a worklist', () => {
  it.each<[string, string | Buffer]>([
    ['French, under a title', FRENCH],
    ['Windows-1252', Buffer.from(FRENCH, 'latin1')],
    ['UTF-8 with a stray byte', Buffer.concat([Buffer.of(0xb0, 0x0a), Buffer.from(FRENCH)])],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${FRENCH.replaceAll(';', '\t')}`, 'utf16le')],
    [
      'English, as a spreadsheet mangles it',
      'sep=,\nnote,Patient ID,side,group,date\n"opéré, 2 fois",918819.0,R,p,3/25/2024\n,="0042",Left',
    ],
  ])('is read in %s', async (_, content) => expect(await asks(content)).toEqual(TWO));

  it('may be bare lines', async () => {
    expect(await asks("# cohort\n918819 D\n\n1'234'567\n")).toEqual([
      { ipp: '918819', wish: { side: 'right' } },
      { ipp: '1234567', wish: {} },
    ]);
  });

  it.each([
    ['IPP;Date\n1;2024-01-02\n\n2;03/04/2024', /line 4: The date 03\/04\/2024 could be 2024-04-03 or 2024-03-04/],
    ['IPP;Side\n1;up\n2*;L', /line 2: "up" is not a side[^]*line 3: The IPP holds \*/],
    ['IPP;Side\n;L', /line 2: The IPP is blank/],
    ['IPP\n1\n#N/A', /line 3: "#N\/A"/],
    ['IPP\n9.18819E+11', /line 2: .*lost digits/],
    ['IPP;Group\n1;P\n01;N', /line 3: .*other group/],
    ['Number;Side\n1;L', /no column named IPP/],
    ['123,456789', /line 1: It is not clear/],
    ['IPP\n"1\n2', /never closed/],
    ['', /lists no IPP/],
  ])('refuses %j', (content, message) => expect(asks(content)).rejects.toThrow(message));

  it('asks for both sides where it has a row for each', async () => {
    expect(mergeAsks(await asks('1 L\n01 R'))).toEqual([{ ipp: '1', wish: { side: 'both' } }]);
  });

  it('is read or refused with a reason, whatever its bytes', async () => {
    const piece = fc.constantFrom(
      'IPP',
      'Date',
      'Side',
      ';',
      ',',
      '\t',
      '\n',
      '"',
      '12',
      '1/2/2024',
      'G',
      'PK\x03\x04',
      '\0',
    );
    const isOrderly = (pieces: string[]) =>
      asks(pieces.join('')).then(
        (found) => found.length > 0,
        (error) => error instanceof UsageError,
      );
    await fc.assert(fc.asyncProperty(fc.array(piece, { maxLength: 14 }), isOrderly), { seed: 4, numRuns: 400 });
  });
});

describeWith(['openpyxl'], 'a workbook as a worklist', () => {
  it('is read from whichever sheet has the IPPs, and names a bad row by its number', async () => {
    const file = path.join(scratch(), 'list.xlsx');
    const write = (side: string) =>
      execFileSync(PYTHON, [
        '-c',
        `import openpyxl, datetime
book = openpyxl.Workbook(); book.active['A1'] = 'Read me'; sheet = book.create_sheet()
for row in [[], ['Cohorte'], ['IPP', 'Côté', 'Groupe', 'Date', 'Note'], [918819, 'D', 'P', datetime.date(2024, 3, 25), 'opéré, 2 fois'], [], ['0042', '${side}']]: sheet.append(row)
book.save('${file}')`,
      ]);
    write('gauche');
    expect((await readWorklist(file)).asks).toEqual(TWO);
    write('haut');
    await expect(readWorklist(file)).rejects.toThrow(/line 6: "haut"/);
  });
});

it.each([
  ['20240229', day('2024-02-29')],
  ['1er février 2024', day('2024-02-01')],
  ['04/04/2024', day('2024-04-04')],
  ['2023..2024-06', { from: '2023-01-01', to: '2024-06-31' }],
])('reads the date %s', (text, span) => expect(parseDates(text)).toEqual(span));

it.each(['2023-02-29', '12/03/24', '2024..2023', 'soon'])('refuses the date %s', (text) => {
  expect(() => parseDates(text)).toThrow(UsageError);
});

it('lets hours run over midnight', () => {
  const open = [18, 19, 23, 0, 6, 7].map((hour) => isOpen('19:00-06:30', new Date(2024, 0, 1, hour, 15)));
  expect(open).toEqual([false, true, true, true, true, false]);
});

it('writes no formula into a CSV', () => {
  expect(csvOf([['=1+1', ' @x', 'a;=b', -2]])).toBe(`\ufeff'=1+1,' @x,"a;=b",-2\r\n`);
});
