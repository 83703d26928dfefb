import { areaOf, type Area } from './area.js';
import type { Package } from './package.js';
import { child, children } from './xml.js';

/** What Excel's "Format as Table" makes. */
export interface Table {
  part: string;
  sheetPart: string;
  name: string;
  area: Area;
  headings: string[];
  /** Its last row is then one of totals. */
  hasTotals: boolean;
}

export const tablesOf = (book: Package, sheetPart: string): Table[] =>
  book.partsOf(sheetPart, 'table').map((part) => {
    const table = book.read(part);
    return {
      part,
      sheetPart,
      name: table.getAttribute('displayName') ?? '',
      area: areaOf(table.getAttribute('ref') ?? 'A1'),
      headings: children(child(table, 'tableColumns')).map((column) => column.getAttribute('name') ?? ''),
      hasTotals: Number(table.getAttribute('totalsRowCount')) > 0,
    };
  });
