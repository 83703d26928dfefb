import { readFile, stat } from 'node:fs/promises';
import { cleanNote } from '../../../pipeline/anonymise/note.js';
import { causeOf } from '../../../store/errors.js';
import type { Ask } from '../../../store/index/job-types.js';
import { UsageError } from '../../errors.js';
import { checkedNote } from '../../notes.js';
import { askOf } from './ask.js';
import { mayBeDay } from './bare-lines.js';
import { inOrder, orderOf } from './date-order.js';
import type { Cells } from './header.js';
import { layoutOf, type Layout } from './layout.js';
import { keyOfAsk } from './merge.js';
import { sift } from './passed-over.js';
import { ListFault, MAX_ROWS, NO_RESULT, TOO_MANY_ROWS, type Row } from './row.js';
import { tableOf } from './table.js';

const MAX_LIST_BYTES = 5 * 1024 ** 2;
const MAX_FAULTS = 20;
const MAX_NOTICES_OF_ROWS = 50;

export interface Worklist {
  asks: Ask[];
  /** The headers of the columns that were not used. */
  ignored: string[];
  /** What was passed over, how its dates were read, and what was cut from its notes. */
  notices: string[];
  /** The lines among `asks` whose consent column says no. Absent where there is none. */
  refusals?: number[];
}

const firstOf = (lines: string[], most: number, more: (count: number) => string): string[] =>
  lines.length > most ? [...lines.slice(0, most), more(lines.length - most)] : lines;

function asksIn(rows: Row[], { cellsOf }: Layout): Pick<Worklist, 'asks' | 'notices'> {
  const [asks, notices, faults] = [[] as Ask[], [] as string[], [] as [line: number, cause: string][]];
  const read = rows.flatMap((row): { line: number; cells: Cells }[] => {
    try {
      return [{ line: row.line, cells: cellsOf(row) }];
    } catch (error) {
      faults.push([row.line, causeOf(error)]);
      return [];
    }
  });
  const order = orderOf(read.map(({ cells }) => cells.date ?? ''));
  if (order)
    notices.push(`Dates are read with the ${order.isDayFirst ? 'day' : 'month'} first, as in ${order.witness}.`);
  const groups = new Map<string, string>();
  for (const { line, cells } of read) {
    try {
      if (Object.values(cells).includes(NO_RESULT))
        throw new Error('A formula has no result yet. Open the workbook in a spreadsheet, and save it.');
      const cleaned = cells.note ? cleanNote(checkedNote(cells.note)) : { note: '', notices: [] };
      notices.push(...cleaned.notices.map((notice) => `Line ${line}: ${notice}`));
      const date = cells.date && order ? inOrder(cells.date, order) : cells.date;
      const ask = askOf({ ...cells, date, note: cleaned.note });
      const { group } = ask.wish;
      if (group && (groups.get(keyOfAsk(ask)) ?? group) !== group)
        throw new Error('An earlier row puts this patient in the other group. Keep one.');
      if (group) groups.set(keyOfAsk(ask), group);
      asks.push(ask);
    } catch (error) {
      faults.push([line, causeOf(error)]);
    }
  }
  if (faults.length === 0) return { asks, notices };
  const lines = faults.sort(([a], [b]) => a - b).map(([line, cause]) => `line ${line}: ${cause}`);
  const told = firstOf(lines, MAX_FAULTS, (count) => `and ${count} more`);
  throw new ListFault([`has ${faults.length} bad row(s), so nothing was done:`, ...told].join('\n  '));
}

async function worklistOf(bytes: Buffer, sheet: string | undefined): Promise<Worklist> {
  if (bytes.length > MAX_LIST_BYTES) throw new ListFault('is larger than 5 MB. Split it.');
  const table = await tableOf(bytes, sheet);
  const layout = layoutOf(table.rows);
  if (layout.body.length > MAX_ROWS) throw new ListFault(TOO_MANY_ROWS);
  const sifted = sift(layout);
  const ofRows = firstOf(sifted.notices, MAX_NOTICES_OF_ROWS, (count) => `${count} more lines are not pulled.`);
  if (sifted.patients.length === 0)
    throw new ListFault(['lists no IPP. It needs one on each line, or a column named IPP.', ...ofRows].join('\n  '));
  const { asks, notices } = asksIn(sifted.patients, layout);
  return {
    asks,
    ignored: layout.ignored,
    ...(sifted.refusals.length > 0 && { refusals: sifted.refusals }),
    notices: [...table.notices, ...layout.notices, ...ofRows, ...sifted.warnings, ...notices],
  };
}

/** Every fault is named by its line, and nothing is returned unless there is none. */
export async function parseWorklist(bytes: Buffer, name: string, sheet?: string): Promise<Worklist> {
  try {
    return await worklistOf(bytes, sheet);
  } catch (error) {
    throw error instanceof ListFault ? new UsageError(`${name} ${error.message}`) : error;
  }
}

/** One line of bare IPPs, or the rows of a list. */
export function parseTypedList(text: string): Promise<Worklist> {
  const words = text
    .trim()
    .split(/[ ,;]+/)
    .filter(Boolean);
  const isBare = words.every((word) => /^[a-z]*\d+$/i.test(word)) && !(words.length === 2 && mayBeDay(words[1]!));
  return parseWorklist(Buffer.from(isBare ? words.join('\n') : text), 'The text');
}

export async function readWorklist(file: string, sheet?: string): Promise<Worklist> {
  let bytes;
  try {
    if ((await stat(file)).size > MAX_LIST_BYTES) throw new Error('it is larger than 5 MB');
    bytes = await readFile(file);
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${causeOf(error)}. Give --list a CSV, xlsx or text file of IPPs.`);
  }
  return parseWorklist(bytes, file, sheet);
}
