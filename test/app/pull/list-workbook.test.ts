import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UsageError } from '../../../src/app/errors.js';
import { numberShown } from '../../../src/app/pull/worklist/xlsx/number-format.js';
import { bookOf, cell, data, row, STYLE } from './list-book.js';
import { reading } from './list-reading.js';

const HEADER = row(['IPP', 'Côté']);
const FIRST = row([200301, 'G']);
const rule = (format: number): string => `<conditionalFormatting><cfRule dxfId="${format}"/></conditionalFormatting>`;

it.each<[string, string, string, RegExp]>([
  ['a row without height', data(HEADER, FIRST, row([200302], 'ht="0"')), '200301 left', /3 \(200302\) is hidden/],
  ['a hidden row with a fault', data(HEADER, FIRST, row(['?', '?'], 'hidden="true"')), '200301 left', /hidden/],
  ['a struck IPP', data(HEADER, FIRST, row([cell(200302, STYLE.struck), 'D'])), '200301 left', /200302.* struck/],
  ['a struck IPP and no header', data(row([cell(200302, STYLE.struck), 'D']), FIRST), '200301 left', /200302.* struck/],
  ['a struck side', data(HEADER, row([200301, cell('G', STYLE.struck)])), '200301', /struck through in column B/],
  ['a font that says it is not struck', data(HEADER, row([cell(200301, STYLE.notStruck)])), '200301', /^$/],
  ['a harmless conditional format', data(HEADER, FIRST) + rule(0), '200301 left', /^$/],
  ['a hidden column', `<cols><col min="2" max="2" hidden="1"/></cols>${data(HEADER, FIRST)}`, '200301', /B \(Côté\)/],
  ['a remark beside the table', data(HEADER, row([200301, 'G', 'vu'])), '200301 left', /C \(no header\)/],
  ['a format with zeros', data(HEADER, row([cell(20303, STYLE.zeros)])), '0020303', /^$/],
  ['a month', data(row(['IPP', 'Date']), row([200301, cell(45170, STYLE.month)])), '200301 2023-09', /^$/],
  [
    'a merged side',
    `${data(HEADER, FIRST, row([200302]), row([200303]))}<mergeCells><mergeCell ref="B2:B3"/></mergeCells>`,
    '200301 left, 200302 left, 200303',
    /^$/,
  ],
])('reads a sheet with %s as it is seen', async (_, xml, pulled, told) => {
  expect(await reading(bookOf([{ xml }]))).toEqual({ pulled, told: expect.stringMatching(told) });
});

it.each<[string, RegExp]>([
  [data(HEADER, FIRST) + rule(1), /conditional formatting/],
  [`<cols><col min="1" max="1" hidden="1"/></cols>${data(HEADER, FIRST)}`, /IPP column hidden/],
  [data(HEADER, row([200301, '<c><f>X1</f><v></v></c>'])), /line 2: A formula has no result/],
  [data(HEADER, row([1234567890123450])), /lost digits/],
  [data(HEADER, row([200301], 'hidden="1"')), /lists no IPP[^]*Line 2 \(200301\) is hidden/],
])('refuses a sheet that cannot be read for sure (%#)', (xml, cause) =>
  expect(reading(bookOf([{ xml }]))).rejects.toThrow(cause),
);

it('reads the correction beside struck text, and dates that count from 1904', async () => {
  const strings = '<si><r><rPr><strike/></rPr><t>G</t></r><r><t> D</t></r><rPh><t>x</t></rPh></si>';
  const xml = data(row(['IPP', 'Side', 'Date']), row([200301, '<c t="s"><v>0</v></c>', cell(43721, STYLE.date)]));
  const { pulled } = await reading(bookOf([{ xml }], { strings, settings: 'date1904="1"' }));
  expect(pulled).toBe('200301 right 2023-09-14');
});

it('reads the first visible sheet or the one that is named, and names the others', async () => {
  const book = bookOf([
    { name: 'Old', state: 'veryHidden', xml: data(HEADER, row([200300])) },
    { name: 'Cohort', xml: data(HEADER, FIRST) },
    { name: 'Témoins', xml: data(HEADER, row([200302])) },
    { name: 'Empty', xml: data() },
  ]);
  expect(await reading(book)).toEqual({
    pulled: '200301 left',
    told: 'The sheet "Cohort" is read. Passed over: "Old" (hidden), "Témoins".',
  });
  expect(await reading(book, 'temoins')).toEqual({ pulled: '200302', told: '' });
  await expect(reading(book, 'New')).rejects.toThrow(/no sheet "New".*"Cohort"/);
  await expect(reading('200301', 'New')).rejects.toThrow(/Leave out --sheet/);
});

it('refuses a long sheet without parsing it, and does not count empty rows', async () => {
  const unparsable = row(['<c r="?"><v>1</v></c>']);
  await expect(reading(bookOf([{ xml: data(unparsable.repeat(20_101)) }]))).rejects.toThrow(/more than 20000 rows/);
  const empty = row(['<c t="str"><f>X1</f><v></v></c>']).repeat(21_000);
  expect((await reading(bookOf([{ xml: data(HEADER, FIRST, empty) }]))).pulled).toBe('200301 left');
});

it.each([
  ['20303', '000\\-0000', '002-0303'],
  ['20303', '"P"000000', 'P020303'],
  ['20303', '000\\ 0000;[Red]0', '0020303'],
  ['1200302', '000', '1200302'],
  ['1200302', '#,##0_)', '1200302'],
  ['200301', '0.00', '200301'],
  ['45183.5', '[$-40C]d\\ mmmm\\ yyyy;@', '2023-09-14'],
])('shows %s under the format %s as %s', (stored, format, shown) => {
  expect(numberShown(stored, format, false)).toBe(shown);
});

it('pulls just the rows that are seen, and names each other one', async () => {
  const looks = fc.array(fc.constantFrom('seen', 'hidden', 'struck'), { maxLength: 8 });
  const property = fc.asyncProperty(looks, async (others) => {
    const all = ['seen', ...others].map((look, index) => ({ look, ipp: 200300 + index }));
    const rows = all.map(({ look, ipp }) =>
      row([cell(ipp, look === 'struck' ? STYLE.struck : 0)], look === 'hidden' ? 'hidden="1"' : ''),
    );
    const { pulled, told } = await reading(bookOf([{ xml: data(HEADER, ...rows) }]));
    for (const { look, ipp } of all)
      expect([pulled.includes(`${ipp}`), told.includes(`${ipp}`)]).toEqual([look === 'seen', look !== 'seen']);
  });
  await fc.assert(property, { seed: 16, numRuns: 40 });
});

it('reads or refuses a damaged workbook with a reason', async () => {
  const whole = bookOf([{ xml: data(HEADER, FIRST) }]);
  const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (place, byte) => {
    const damaged = Buffer.from(whole).fill(byte, place, place + 1);
    await reading(damaged).then(
      ({ pulled }) => expect(pulled).toBe('200301 left'),
      (error: unknown) => expect(error).toBeInstanceOf(UsageError),
    );
  });
  await fc.assert(property, { seed: 16, numRuns: 300 });
});
