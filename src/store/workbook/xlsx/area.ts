/** A rectangle of cells, with its edges. Rows count from 1 and columns from 0. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export const LAST_ROW = 1_048_576;
const LAST_COLUMN = 16_383;

export const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));

export const columnOf = (reference: string): number =>
  [...reference.replace(/[^A-Z]/g, '')].reduce((n, letter) => n * 26 + letter.charCodeAt(0) - 64, 0) - 1;

/** Reads `B2`, `$A$1:$K$4`, `A:C` and `2:5`. */
export function areaOf(reference: string): Area {
  const corners = reference.split(':');
  const rows = /\d/.test(reference) ? corners.map((corner) => Number(corner.replace(/\D/g, ''))) : [1, LAST_ROW];
  const columns = /[A-Z]/.test(reference) ? corners.map(columnOf) : [0, LAST_COLUMN];
  return { top: Math.min(...rows), bottom: Math.max(...rows), left: Math.min(...columns), right: Math.max(...columns) };
}

export const overlap = (a: Area, b: Area): boolean =>
  a.top <= b.bottom && b.top <= a.bottom && a.left <= b.right && b.left <= a.right;

/** The same reference with another last row. It keeps its dollar signs. */
export function endingAt(reference: string, row: number): string {
  const [first = '', last = first] = reference.split(':');
  return `${first}:${last.replace(/\d+$/, String(row))}`;
}
