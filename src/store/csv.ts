import { stringify } from 'csv-stringify/sync';

export type CsvRow = (string | number | null)[];

/** As Excel opens it: UTF-8 with a mark. Text that begins like a formula gets an apostrophe, and stays text. */
export function csvOf(rows: CsvRow[]): string {
  const asText = (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);
  // Where the list separator is a semicolon, an unquoted one would begin a new cell.
  return stringify(rows, {
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[;\t\r\n]/,
    cast: { string: asText },
  });
}
