import { holdsList, growRanges, type Growth } from './xlsx/grow.js';
import type { Package } from './xlsx/package.js';
import { RowPattern } from './xlsx/pattern.js';
import type { Worksheet } from './xlsx/sheet.js';
import { tablesOf, type Table } from './xlsx/tables.js';

/** A new row is modelled on this many of the cases above it. */
const MODEL_ROWS = 10;

export interface CaseList extends Pick<Growth, 'sheet' | 'columns' | 'firstRow'> {
  /** The rows that hold a case, from the top. */
  caseRows: number[];
  /** Those among them that are about to be blanked. */
  going: number[];
  /** The last row that is not free. */
  lastTaken: number;
}

/** Hands out rows at the end of the list of cases, and makes them part of what people built around it. */
export class NewRows {
  private readonly added: number[] = [];
  private readonly oldEnd: number;
  private readonly lastTaken: number;
  private pattern?: RowPattern;

  constructor(
    private readonly book: Package,
    private readonly sheet: Worksheet,
    private readonly list: CaseList,
  ) {
    const tables = this.tables();
    const totals = tables.filter(({ hasTotals }) => hasTotals).map(({ area }) => area.bottom);
    // A table may end above the last case, where a program that does not know tables has added rows.
    const ends = tables.filter(({ hasTotals }) => !hasTotals).map(({ area }) => area.bottom);
    this.oldEnd = Math.min(list.caseRows.at(-1) ?? list.firstRow, ...ends);
    this.lastTaken = Math.max(list.lastTaken, ...totals);
  }

  /** The row comes formatted, so that the values written into it take up the formats. */
  add(): number {
    const row = (this.added.at(-1) ?? this.lastTaken) + 1;
    this.pattern ??= new RowPattern(this.sheet, this.models(), this.list.columns);
    this.pattern.format(row);
    this.added.push(row);
    return row;
  }

  finish(): void {
    const newEnd = this.added.at(-1);
    if (!newEnd) return;
    growRanges(this.book, { ...this.list, oldEnd: this.oldEnd, newEnd });
    const tables = this.tables();
    for (const row of [...this.list.caseRows.filter((row) => row > this.oldEnd), ...this.added]) {
      const isInTable = tables.some(({ area }) => row <= area.bottom);
      this.pattern?.fill(row, isInTable);
      this.sheet.noteChanged(row);
    }
  }

  private models(): number[] {
    const { caseRows, going } = this.list;
    return caseRows.filter((row) => row <= this.oldEnd && !going.includes(row)).slice(-MODEL_ROWS);
  }

  private tables(): Table[] {
    return tablesOf(this.book, this.sheet.part).filter(({ area }) => holdsList(area, this.list));
  }
}
