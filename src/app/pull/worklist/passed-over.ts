// The rows of a list that stand among its patients and are none: hidden, struck through, totals and years.
import { ippIn, plainWords } from '../../../scase/cells.js';
import type { Layout } from './layout.js';
import { columnName, filledCells, type Row } from './row.js';

const TOTAL =
  /^((sous |sub ?|grand )?tota(l|ux)( general)?|somme|sum|count|nombre|nb|anzahl)( de| of)?( patients?| cas| cases)?( \d{1,5}( patients?| cas| cases)?)?$/;
const COUNT = /^\(?n ?= ?\d+\)?$|^\d{1,4} (patients?|cas|cases|[ée]paules|shoulders)$/i;
const YEAR = /^(19|20)\d\d$/;
const DAY = /^(\d\d?[-/.]\d\d?[-/.](19|20)\d\d|(19|20)\d\d-\d\d-\d\d|\d\d\.\d\d\.\d\d)$/;
const SHORT_NUMBER = /^(0|[1-9]\d{0,3})$/;
const CONSENT = /consent|einwilligung/;
const REFUSAL = /^(refus|non?\b|nein|retir|withdr|declin)|^(n|0|faux|false|falsch|falso)$/;

const isRefusal = (consent = ''): boolean => REFUSAL.test(plainWords(consent));
const isTotal = (cell: string): boolean => TOTAL.test(plainWords(cell)) || COUNT.test(cell);

export interface Sifted {
  patients: Row[];
  /** One for each row that is not pulled. */
  notices: string[];
  /** Of rows that are pulled. */
  warnings: string[];
  /** The lines of those whose consent column says no. */
  refusals: number[];
}

/** What is told of a row that is pulled, though its author may think that it is not. */
function warningsOn({ line, cells, struck }: Row, consentColumn: number): string[] {
  const columns = [...(struck?.keys() ?? [])].map(columnName).join(', ');
  const consent = cells[consentColumn] ?? '';
  return [
    ...(columns ? [`Line ${line} is pulled, without what is struck through in column ${columns}.`] : []),
    ...(isRefusal(consent)
      ? [`Line ${line} is pulled, though its consent says "${consent}". Hide or delete a row to leave it out.`]
      : []),
  ];
}

export function sift({ body, titles, ippColumnOf }: Layout): Sifted {
  const ippOf = (row: Row): string => ippIn(row.cells[ippColumnOf(row)] ?? '');
  const lengths = body.map((row) => ippOf(row).length).sort((a, b) => a - b);
  // In a short list, a title and a footer may be most of the rows.
  const usualLength = lengths[Math.floor(lengths.length * 0.75)] ?? 0;
  const consentColumn = titles.findIndex((title) => CONSENT.test(plainWords(title)));
  const [patients, notices, warnings]: [Row[], string[], string[]] = [[], [], []];

  /** Says what a row is, if it is no patient. A short number is doubted only where the list's IPPs are longer. */
  const whatElse = (row: Row, index: number): string | undefined => {
    const [ipp, filled] = [ippOf(row), filledCells(row)];
    const struck = row.struck?.get(ippColumnOf(row));
    if (row.isHidden) return `(${ipp || (struck ?? 'no IPP')}) is hidden`;
    if (row.struck && !ipp && (struck ?? filled.length === 0)) return `(${struck ?? 'no IPP'}) is struck through`;
    const shown = `("${filled.join(' ')}")`;
    const isShort = SHORT_NUMBER.test(ipp) && ipp.length + 2 <= usualLength;
    if (isTotal(ipp) || ((isShort || !ipp) && isTotal(filled[0] ?? ''))) return `${shown} is a total`;
    if (filled.length === 1 && DAY.test(ipp)) return `${shown} looks like a date`;
    if (!isShort || !filled.every((cell) => SHORT_NUMBER.test(cell))) return undefined;
    if (YEAR.test(ipp)) return `${shown} looks like a year`;
    const standsApart = index === body.length - 1 && row.line > body[index - 1]!.line + 1;
    const counts = [index, patients.length, ...(index === 0 ? [body.length - 1] : [])];
    return standsApart || counts.includes(Number(ipp)) ? `${shown} looks like a count` : undefined;
  };

  body.forEach((row, index) => {
    const what = whatElse(row, index);
    if (what) return void notices.push(`Line ${row.line} ${what}, and is not pulled.`);
    patients.push(row);
    warnings.push(...warningsOn(row, consentColumn));
    if (SHORT_NUMBER.test(ippOf(row)) && ippOf(row).length + 3 <= usualLength)
      warnings.push(`Line ${row.line} is pulled, though ${ippOf(row)} is much shorter than the other IPPs.`);
  });
  const refusals = patients.filter(({ cells }) => isRefusal(cells[consentColumn])).map(({ line }) => line);
  return { patients, notices, warnings, refusals };
}
