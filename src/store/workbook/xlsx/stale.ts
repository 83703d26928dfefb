// A file keeps each formula's last result, which scripts read and which LibreOffice shows without calculating.
// So a result goes when a cell that it rests on changes. The others stay, since scripts would read them as empty.
import type { Area } from './area.js';
import { formulasOf, type Formula } from './formulas.js';
import { inputFinder, type Input } from './inputs.js';
import type { Package } from './package.js';
import { Worksheet } from './sheet.js';
import { child, ensure } from './xml.js';

const BEFORE_CALCULATION = ['sheets', 'functionGroups', 'externalReferences', 'definedNames'];

/** The changed rows of each column of each sheet. */
class Changes {
  private readonly sheets = new Map<string, Map<number, Set<number>>>();

  add(part: string, row: number, column: number): void {
    const columns = this.sheets.get(part) ?? new Map<number, Set<number>>();
    this.sheets.set(part, columns.set(column, (columns.get(column) ?? new Set<number>()).add(row)));
  }

  reach(input: Input): boolean {
    if (input === 'anything') return true;
    const { top, bottom, left, right } = input.area;
    for (const [column, rows] of this.sheets.get(input.part) ?? []) {
      if (column < left || column > right) continue;
      if (rows.has(top)) return true;
      if (top < bottom) for (const row of rows) if (row >= top && row <= bottom) return true;
    }
    return false;
  }
}

export function calculateOnOpening(book: Package): void {
  const asked = child(book.read(book.workbookPart), 'calcPr')?.getAttribute('fullCalcOnLoad');
  if (asked !== '1')
    ensure(book.edit(book.workbookPart), 'calcPr', BEFORE_CALCULATION).setAttribute('fullCalcOnLoad', '1');
}

function forgetResults(sheet: Worksheet, { top, bottom, left, right }: Area, changes: Changes): void {
  for (let row = top; row <= bottom; row++) {
    for (const [column, cell] of sheet.cells(row)) {
      if (column < left || column > right) continue;
      if (child(cell, 'v')?.textContent || cell.hasAttribute('t')) sheet.forgetResult(cell);
      changes.add(sheet.part, row, column);
    }
  }
}

/** Drops the results, on any sheet, that rest on what changed in `edited`. Its columns in `kept` keep theirs. */
export function dropStaleResults(book: Package, edited: Worksheet, kept: number[]): void {
  if (edited.changed.length === 0) return;
  const changes = new Changes();
  for (const { row, column } of edited.changed) changes.add(edited.part, row, column);
  const inputsOf = inputFinder(book);
  let fresh = book.sheets().flatMap(({ part }): { sheet: Worksheet; formula: Formula; inputs: Input[] }[] => {
    const sheet = part === edited.part ? edited : new Worksheet(book, part);
    return formulasOf(sheet)
      .filter(({ column }) => sheet !== edited || !kept.includes(column))
      .map((formula) => ({ sheet, formula, inputs: inputsOf(formula.text, { part, row: formula.row }) }));
  });
  if (fresh.length > 0) calculateOnOpening(book);
  // Each pass runs the other way, so that a long chain of formulas takes few passes, whichever way it points.
  for (let before = Infinity; fresh.length < before; fresh.reverse()) {
    before = fresh.length;
    fresh = fresh.filter(({ sheet, formula, inputs }) => {
      const isStale = inputs.some((input) => changes.reach(input));
      if (isStale) forgetResults(sheet, formula.fills, changes);
      return !isStale;
    });
  }
}
