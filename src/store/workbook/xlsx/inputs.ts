// Which cells a formula reads. In doubt it names too many, since a stale result is worse than a missing one.
import { areaOf, LAST_ROW, type Area } from './area.js';
import { meansOwnRow, mentionsIn, type Mention } from './formula-text.js';
import type { Package } from './package.js';
import { tablesOf, type Table } from './tables.js';
import { child, children } from './xml.js';

/** Cells of the sheet in that part, or `anything` where only calculating would tell. */
export type Input = { part: string; area: Area } | 'anything';

interface Place {
  part: string;
  row: number;
}

const FINDS_ITS_OWN_CELLS = /^(INDIRECT|OFFSET)$/i;
const sameName = (a: string | null, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

function partOfTable({ sheetPart, area, headings }: Table, brackets: string, row: number): Input {
  const named = Array.from(brackets.matchAll(/\[((?!#)(?:'.|[^[\]'])+)]/g), ([, name = '']) =>
    headings.findIndex((heading) => sameName(heading, name.replace(/'(.)/g, '$1'))),
  );
  const isKnown = named.length > 0 && !named.includes(-1);
  const columns = isKnown ? { left: area.left + Math.min(...named), right: area.left + Math.max(...named) } : {};
  const rows = meansOwnRow(brackets) ? { top: row, bottom: row } : {};
  return { part: sheetPart, area: { ...area, ...columns, ...rows } };
}

/** Returns a function that gives the inputs of a formula at a place in this workbook. */
export function inputFinder(book: Package): (formula: string, at: Place) => Input[] {
  const sheets = book.sheets();
  const tables = sheets.flatMap(({ part }) => tablesOf(book, part));
  const names = children(child(book.read(book.workbookPart), 'definedNames')).map((name) => ({
    name: name.getAttribute('name'),
    meaning: name.textContent ?? '',
  }));

  /** `within` holds the defined names that led here, which may refer to each other in a circle. */
  function inputsOf({ sheet, cells, word, brackets }: Mention, at: Place, within: string[]): Input[] {
    // A number in brackets stands for another workbook, which has not changed.
    if (sheet?.startsWith('[')) return [];
    if (cells) {
      const part = sheet ? sheets.find(({ name }) => sameName(name, sheet))?.part : at.part;
      if (!part) return ['anything'];
      // A reference in a defined name moves with the cell that uses the name, unless it is fixed.
      if (within.length === 0 || !/(^|:)[A-Z]|(?<![$\d])\d/.test(cells)) return [{ part, area: areaOf(cells) }];
      return [{ part, area: areaOf(`1:${LAST_ROW}`) }];
    }
    if (!word) return brackets ? ['anything'] : [];
    if (FINDS_ITS_OWN_CELLS.test(word)) return ['anything'];
    const table = tables.find(({ name }) => sameName(name, word));
    if (table) return [partOfTable(table, brackets ?? '', at.row)];
    if (within.includes(word)) return [];
    return names
      .filter(({ name }) => sameName(name, word))
      .flatMap(({ meaning }) => mentionsIn(meaning).flatMap((mention) => inputsOf(mention, at, [...within, word])));
  }

  return (formula, at) => mentionsIn(formula).flatMap((mention) => inputsOf(mention, at, []));
}
