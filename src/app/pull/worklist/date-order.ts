// A date such as 05/01/2024 reads two ways, unless another date of its column can be read in one way only.
import { fullYear } from './dates.js';

const SLASHED = /(?<![\d/-])(\d\d?)(?:\/(\d\d?)\/(\d{4}|\d\d)|-(\d\d?)-(\d{4}))(?![\d/-])/g;

export interface DateOrder {
  isDayFirst: boolean;
  /** The date that settles it. */
  witness: string;
}

/** Nothing where no date settles the order, or two contradict each other. */
export function orderOf(column: string[]): DateOrder | undefined {
  const orders = column
    .flatMap((cell) => [...cell.matchAll(SLASHED)])
    .flatMap(([witness, first, slashed, , dashed]) => {
      const [a, b] = [Number(first), Number(slashed ?? dashed)];
      return a > 12 === b > 12 ? [] : { isDayFirst: a > 12, witness };
    });
  return orders.every(({ isDayFirst }) => isDayFirst === orders[0]!.isDayFirst) ? orders[0] : undefined;
}

/** Writes the cell's dates with dots, which mean day first. */
export const inOrder = (cell: string, { isDayFirst }: DateOrder): string =>
  cell.replace(SLASHED, (_, first: string, ...rest: (string | undefined)[]) => {
    const [second, year] = [rest[0] ?? rest[2], fullYear(rest[1] ?? rest[3] ?? '')];
    return isDayFirst ? `${first}.${second}.${year}` : `${second}.${first}.${year}`;
  });
