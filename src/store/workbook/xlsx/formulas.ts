import { areaOf, type Area } from './area.js';
import { foldedCells, mayHoldFormula } from './fold.js';
import { shifted } from './formula-text.js';
import type { Worksheet } from './sheet.js';
import { child, type Element } from './xml.js';

export interface Formula {
  row: number;
  column: number;
  cell: Element;
  /** As it reads in this cell, even where the file holds it only once for a whole run of cells. */
  text: string;
  isArray: boolean;
  /** The cells that show its result, which are several for an array. */
  fills: Area;
}

/** Every formula of a sheet, from the top. Rows that hold none stay folded. */
export function formulasOf(sheet: Worksheet): Formula[] {
  const firstOfRun = new Map<string | null, Formula>();
  const formulas: Formula[] = [];
  for (const [row, element] of sheet.rows) {
    const xml = foldedCells(element);
    if (xml !== null && !mayHoldFormula(xml)) continue;
    for (const [column, cell] of sheet.cells(row)) {
      const source = child(cell, 'f');
      if (!source) continue;
      const [kind, run, reach] = ['t', 'si', 'ref'].map((name) => source.getAttribute(name));
      const isArray = kind === 'array';
      const fills = isArray && reach ? areaOf(reach) : { top: row, bottom: row, left: column, right: column };
      const formula = { row, column, cell, text: source.textContent ?? '', isArray, fills };
      if (kind === 'shared') {
        const first = firstOfRun.get(run ?? null);
        if (formula.text) firstOfRun.set(run ?? null, formula);
        else if (first) formula.text = shifted(first.text, row - first.row, column - first.column);
      }
      formulas.push(formula);
    }
  }
  return formulas;
}
