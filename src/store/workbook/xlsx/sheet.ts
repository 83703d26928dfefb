import { daySerial } from '../../../scase/day.js';
import { columnOf, lettersOf } from './area.js';
import { peek } from './fold.js';
import type { Package } from './package.js';
import { styleWith, type Look } from './styles.js';
import { add, cellsIn, child, children, drop, type Element } from './xml.js';

export type Value = string | number | { day: string };

const DAYS_1900_TO_1904 = 1462;
/** Spreadsheets disagree about the days before 1 March 1900. */
const FIRST_SAFE_SERIAL = 61;
const SHOWN_IN_FULL = 1e11;

/** The format's own escape, for what XML cannot hold and for text that looks like an escape. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]|_(?=x[\dA-Fa-f]{4}_)/gu, (character) => {
    return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  });

/** A row or cell that does not say where it is follows the one before. */
function placed(elements: Element[], first: number, placeOf: (reference: string) => number): Map<number, Element> {
  let at = first - 1;
  return new Map(
    elements.map((element) => {
      const reference = element.getAttribute('r');
      return [(at = reference ? placeOf(reference) : at + 1), element];
    }),
  );
}

const following = (places: Map<number, Element>, at: number): Element | undefined =>
  places.get([...places.keys()].reduce((next, place) => (place > at && place < next ? place : next), Infinity));

const stringOf = (item: Element | undefined): string =>
  [item, ...children(item, 'r')].map((run) => child(run, 't')?.textContent ?? '').join('');

export const hasFormula = (cell: Element | undefined): boolean => child(cell, 'f') !== undefined;

/** One worksheet, edited in place. Rows count from 1 and columns from 0. */
export class Worksheet {
  readonly rows: Map<number, Element>;
  /** The cells whose values are no longer those that the file's formulas were calculated from. */
  readonly changed: { row: number; column: number }[] = [];
  private readonly data: Element;
  private readonly strings: Element[];
  private readonly styles = new Map<string, string | null>();
  private lastRow: number;

  constructor(
    private readonly book: Package,
    readonly part: string,
  ) {
    const data = child(book.read(part), 'sheetData');
    if (!data) throw new Error('it is damaged');
    const strings = book.partOf('sharedStrings');
    this.data = data;
    this.rows = placed(children(data, 'row'), 1, Number);
    this.lastRow = [...this.rows.keys()].at(-1) ?? 0;
    this.strings = strings ? children(book.read(strings), 'si') : [];
  }

  cells(row: number): Map<number, Element> {
    return placed(cellsIn(this.rows.get(row)), 0, columnOf);
  }

  /** Quick enough to run down a whole column. */
  textAt(row: number, column: number): string {
    const plain = peek(this.rows.get(row), lettersOf(column) + row);
    if (!plain) return this.textOf(this.cells(row).get(column));
    return (plain.shared ? stringOf(this.strings[Number(plain.value)]) : plain.value).trim();
  }

  textOf(cell: Element | undefined): string {
    const value = child(cell, 'v')?.textContent;
    if (value && cell?.getAttribute('t') === 's') return stringOf(this.strings[Number(value)]).trim();
    return (value || stringOf(child(cell, 'is'))).trim();
  }

  /** Keeps the cell's style. */
  clear(cell: Element): void {
    this.book.edit(this.part);
    if (hasFormula(cell)) this.book.dropCalculationChain();
    children(cell).forEach(drop);
    for (const name of ['t', 'cm', 'vm']) cell.removeAttribute(name);
  }

  /** The formula stays, to be calculated again. */
  forgetResult(cell: Element): void {
    this.book.edit(this.part);
    drop(child(cell, 'v'));
    cell.removeAttribute('t');
  }

  noteChanged(row: number): void {
    for (const column of this.cells(row).keys()) this.changed.push({ row, column });
  }

  /** It has no result until a spreadsheet calculates it. */
  setFormula(row: number, column: number, text: string, isArray: boolean): Element {
    const cell = this.cellAt(row, column);
    this.clear(cell);
    this.changed.push({ row, column });
    this.book.dropCalculationChain();
    add(cell, 'f', isArray ? { t: 'array', ref: lettersOf(column) + row } : {}).textContent = text;
    return cell;
  }

  set(row: number, column: number, value: Value): void {
    const cell = this.cellAt(row, column);
    this.clear(cell);
    this.changed.push({ row, column });
    if (typeof value === 'object') {
      const serial = this.serialOf(value.day);
      value = serial !== null && this.restyle(cell, 'date') ? serial : value.day;
    }
    if (typeof value === 'number') {
      if (value >= SHOWN_IN_FULL) this.restyle(cell, 'digits');
      add(cell, 'v').textContent = String(value);
    } else {
      if (/^\s*[=+\-@]/.test(value)) this.restyle(cell, 'quoted');
      cell.setAttribute('t', 'inlineStr');
      add(add(cell, 'is'), 't').textContent = escaped(value);
    }
  }

  /** Made if need be. */
  rowAt(row: number): Element {
    const element =
      this.rows.get(row) ??
      add(this.data, 'row', { r: String(row) }, row < this.lastRow ? following(this.rows, row) : null);
    this.rows.set(row, element);
    this.lastRow = Math.max(this.lastRow, row);
    return element;
  }

  /** Made if need be. */
  cellAt(row: number, column: number): Element {
    const cells = this.cells(row);
    const known = cells.get(column);
    if (known) return known;
    const element = this.rowAt(row);
    element.removeAttribute('spans');
    this.stretchTo(column);
    return add(element, 'c', { r: lettersOf(column) + row }, following(cells, column) ?? child(element, 'extLst'));
  }

  private serialOf(day: string): number | null {
    const system = child(this.book.read(this.book.workbookPart), 'workbookPr')?.getAttribute('date1904');
    const [shift, least] = system === '1' || system === 'true' ? [DAYS_1900_TO_1904, 1] : [0, FIRST_SAFE_SERIAL];
    const serial = daySerial(day) - shift;
    return serial >= least ? serial : null;
  }

  private restyle(cell: Element, look: Look): boolean {
    const base = cell.getAttribute('s') ?? '0';
    const style = this.styles.get(look + base) ?? styleWith(this.book, base, look);
    this.styles.set(look + base, style);
    if (style) cell.setAttribute('s', style);
    return style !== null;
  }

  /** Some readers stop where the sheet says that it ends. */
  private stretchTo(column: number): void {
    const dimension = child(this.book.read(this.part), 'dimension');
    const widest = Math.max(column, columnOf(dimension?.getAttribute('ref')?.split(':').at(-1) ?? 'A'));
    dimension?.setAttribute('ref', `A1:${lettersOf(widest)}${this.lastRow}`);
  }
}
