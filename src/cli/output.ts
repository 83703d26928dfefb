import { printable } from '../app/errors.js';

export type Cell = string | number | null;

/** Lines in aligned columns. */
export function table(rows: Cell[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? '')));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** Prints a command's result: as JSON, or as lines for people. */
export function show<Result>({ json }: { json?: boolean }, result: Result, lines: (result: Result) => string[]): void {
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : lines(result).map(printable).join('\n')}\n`);
}

/** Progress and errors, which stay out of the result. */
export function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}
