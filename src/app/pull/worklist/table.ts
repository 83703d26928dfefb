import { parse } from 'csv-parse/sync';
import { decodeText } from '../../../common/decode-text.js';
import { isZip, readSheets } from '../../../store/workbook/read.js';

const DELIMITERS = [';', '\t', ',', '|'];

export interface Row {
  line: number;
  cells: string[];
}

const clean = (cell: string): string =>
  cell
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

function split(text: string, delimiter: string): Row[] {
  const options = { delimiter, relax_column_count: true, relax_quotes: true, ltrim: delimiter !== '\t', info: true };
  let next = 1;
  return (parse(text, options) as unknown as { record: string[]; info: { lines: number } }[]).map(
    ({ record, info }) => {
      const line = next;
      next = info.lines + 1;
      return { line, cells: record };
    },
  );
}

/** The ways to read a file as rows: each sheet of a workbook, or the text split at each likely delimiter. */
export async function tablesOf(bytes: Buffer): Promise<Row[][]> {
  if (bytes.subarray(0, 4).toString('hex') === 'd0cf11e0')
    throw new Error('it is an old .xls or has a password. Save it as .xlsx or CSV');
  let tables: Row[][];
  if (isZip(bytes))
    tables = (await readSheets(bytes)).map(({ rows }) => rows.map((cells, index) => ({ line: index + 1, cells })));
  else {
    const text = decodeText(bytes)
      .replace(/^sep=.$/im, '')
      .replace(/^#+( (?!ipp).*)?$/gim, '');
    const lines = text.split('\n').slice(0, 200);
    const share = (delimiter: string): number =>
      lines.filter((line) => line.replace(/"[^"]*"/g, '').includes(delimiter)).length;
    const [first = ';', ...others] = DELIMITERS.filter((delimiter) => share(delimiter) > 0).sort(
      (a, b) => share(b) - share(a),
    );
    try {
      tables = [first, ...others].map((delimiter) => split(text, delimiter));
    } catch (cause) {
      throw new Error(
        `a quotation mark is never closed. Check the quotes up to line ${(cause as { lines?: number }).lines}`,
        { cause },
      );
    }
  }
  return tables.map((rows) =>
    rows.map(({ line, cells }) => ({ line, cells: cells.map(clean) })).filter(({ cells }) => cells.some(Boolean)),
  );
}
