// What a new row takes over from the rows above it. It takes what they share, so that one row's highlight, or a value
// typed over one row's formula, is not handed down.
import { meansOwnRow, shifted } from './formula-text.js';
import { formulasOf, type Formula } from './formulas.js';
import { hasFormula, type Worksheet } from './sheet.js';

const ROW_LOOK = ['ht', 'customHeight', 's', 'customFormat'];

/** Of values that are equally common, the first. */
function commonest(values: string[]): string {
  const countOf = (value: string): number => values.filter((other) => other === value).length;
  return values.reduce((best, value) => (countOf(value) > countOf(best) ? value : best), values[0] ?? '');
}

const textAt = ({ text, row }: Formula, to: number): string => shifted(text, to - row);

/** The lowest formula that stands in two rows. A lone row's counts if it reads that row. */
function filledDown(formulas: Formula[], rows: number): Formula | undefined {
  return formulas.findLast((one) =>
    rows === 1
      ? textAt(one, one.row + 1) !== one.text || meansOwnRow(one.text)
      : formulas.some((other) => other.row < one.row && textAt(other, one.row) === one.text),
  );
}

export class RowPattern {
  private readonly look: [string, string][];
  private readonly styles = new Map<number, string>();
  private readonly formulas: Formula[] = [];

  /** Learns from `rows`. The formulas of the columns in `written` are left out, since those cells get values. */
  constructor(
    private readonly sheet: Worksheet,
    rows: number[],
    written: number[],
  ) {
    const lookOf = (name: string): string =>
      commonest(rows.map((row) => sheet.rows.get(row)?.getAttribute(name) ?? ''));
    this.look = ROW_LOOK.map((name): [string, string] => [name, lookOf(name)]).filter(([, value]) => value);
    const lines = rows.map((row) => sheet.cells(row));
    const hasAny = lines.some((cells) => [...cells.values()].some(hasFormula));
    const formulas = (hasAny ? formulasOf(sheet) : []).filter(
      ({ row, text, fills }) => rows.includes(row) && text && fills.top === fills.bottom && fills.left === fills.right,
    );
    for (const column of new Set(lines.flatMap((cells) => [...cells.keys()]))) {
      const cells = lines.map((line) => line.get(column));
      const style = commonest(cells.map((cell) => cell?.getAttribute('s') ?? '0'));
      if (style !== '0') this.styles.set(column, style);
      const calculated = formulas.filter((formula) => formula.column === column);
      const typed = cells.filter((cell) => sheet.textOf(cell) && !hasFormula(cell));
      const formula = filledDown(calculated, rows.length);
      if (formula && calculated.length >= typed.length && !written.includes(column)) this.formulas.push(formula);
    }
  }

  /** What people formatted in advance keeps its format. */
  format(row: number): void {
    for (const [column, style] of this.styles) {
      const cell = this.sheet.cellAt(row, column);
      if ((cell.getAttribute('s') ?? '0') === '0') cell.setAttribute('s', style);
    }
    if (this.look.length === 0) return;
    const element = this.sheet.rowAt(row);
    for (const [name, value] of this.look) if (!element.hasAttribute(name)) element.setAttribute(name, value);
  }

  /** Fills empty cells only. A formula that reads its table's own row would be an error outside the table. */
  fill(row: number, isInTable: boolean): void {
    for (const formula of this.formulas) {
      const known = this.sheet.cells(row).get(formula.column);
      if (this.sheet.textOf(known) || hasFormula(known) || (meansOwnRow(formula.text) && !isInTable)) continue;
      const cell = this.sheet.setFormula(row, formula.column, textAt(formula, row), formula.isArray);
      // This tells Excel's newer array formulas from those that it shows in braces.
      const metadata = formula.cell.getAttribute('cm');
      if (metadata) cell.setAttribute('cm', metadata);
    }
  }
}
