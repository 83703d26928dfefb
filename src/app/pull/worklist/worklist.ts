import { readFile, stat } from 'node:fs/promises';
import { cleanNote } from '../../../pipeline/anonymise/note.js';
import { groupIn, ippIn, plainWords, sideIn } from '../../../scase/cells.js';
import { checkIpp } from '../../../scu/check-ipp.js';
import { causeOf } from '../../../store/errors.js';
import type { Ask } from '../../../store/index/job-types.js';
import { UsageError } from '../../errors.js';
import { checkedNote } from '../../notes.js';
import { isUid } from '../select.js';
import { parseDates } from './dates.js';
import { keyOfAsk } from './merge.js';
import { tablesOf, type Row } from './table.js';

const MAX_LIST_BYTES = 5 * 1024 ** 2;
const MAX_ROWS = 20_000;
const MAX_FAULTS = 20;

const HEADERS = {
  ipp: /^((n|no|num|numero|anonymity) )?ipps?( (du )?patient)?$|^(patient ?(id|number|no|ipp)|(id|n|no|numero)( de| du)? patient|pid|mrn)$/,
  side: /^(shoulder )?side$|^(cote( opere| epaule)?|lateralite|laterality|epaule|shoulder)$/,
  group: /^groupe?$/,
  date: /^((ct|study|scan|exam) )?dates?$|^date( d| de| du| de l)? (ct|examen|scanner|etude)$/,
  study: /^(study ?(instance ?)?uid|uid( de l)? etude)$/,
  note: /^(note|remarque|commentaire|comment|remark)s?$/,
};
type Topic = keyof typeof HEADERS;
type Cells = Partial<Record<Topic, string>>;

export interface Worklist {
  asks: Ask[];
  /** The headers of the columns that were not used. */
  ignored: string[];
  /** What was cut from its notes, by line. */
  notices: string[];
}

const topicOf = (header: string): Topic | undefined =>
  (Object.keys(HEADERS) as Topic[]).find((topic) => HEADERS[topic].test(plainWords(header.replace(/\(.*\)/, ''))));
const isHeader = ({ cells }: Row): boolean => cells.some((cell) => topicOf(cell) === 'ipp');

function askOf({ ipp: cell = '', side = '', group = '', date = '', study = '', note = '' }: Cells): Ask {
  const ipp = checkIpp(ippIn(cell));
  if (/^\d([.,]\d+)?e\+\d+$/i.test(ipp))
    throw new Error(`The IPP ${ipp} has lost digits in a spreadsheet. Format the column as text, and type it again.`);
  if (study && !isUid(study))
    throw new Error(`"${study}" is not a Study Instance UID. Copy it again, or empty the cell.`);
  if (!study && (!/\d/.test(ipp) || /[\s,;]/.test(ipp)))
    throw new Error(`"${ipp}" does not look like one IPP. Correct the row, or delete it.`);
  if (side && !sideIn(side)) throw new Error(`"${side}" is not a side. Write L, R or B, or gauche or droite.`);
  if (group && !groupIn(group)) throw new Error(`"${group}" is not a group. Write P or N.`);
  const wish = { ...(side && { side: sideIn(side) }), ...(group && { group: groupIn(group) }), ...(note && { note }) };
  return { ipp, wish, ...(study ? { studyUid: study } : date && { dates: parseDates(date) }) };
}

/** Without a header the IPP comes first, and a side, a group or a date is known by its look. */
function cellsByLook(row: string[]): Cells {
  const [ipp, ...rest] = row
    .filter(Boolean)
    .flatMap((cell, index) => (index === 0 && !/^\d+$/.test(ippIn(cell)) ? cell.split(' ') : cell));
  const cells: Cells = { ipp };
  for (const cell of rest) {
    const topic = sideIn(cell) ? 'side' : groupIn(cell) ? 'group' : /\d[-/.]\d/.test(cell) ? 'date' : null;
    if (!topic || cells[topic])
      throw new Error(
        `It is not clear what "${cell}" is. Put one IPP on each line, or add a header row such as IPP;Side;Note.`,
      );
    cells[topic] = cell;
  }
  return cells;
}

function cellsByHeader(header: string[], row: string[]): Cells {
  if (row.slice(header.length).some(Boolean))
    throw new Error('The row has more cells than the header. Put text that holds the separator in quotes.');
  const cells: Cells = {};
  header.map(topicOf).forEach((topic, index) => {
    if (topic) cells[topic] = [cells[topic], row[index]].filter(Boolean).join('; ');
  });
  return cells;
}

/** Every fault is named by its line, and nothing is returned unless there is none. */
export async function parseWorklist(bytes: Buffer, name: string): Promise<Worklist> {
  const refuse = (cause: string): never => {
    throw new UsageError(`${name} ${cause}`);
  };
  if (bytes.length > MAX_LIST_BYTES) refuse('is larger than 5 MB. Split it.');
  const tables = await tablesOf(bytes).catch((error: unknown) => refuse(`cannot be read: ${causeOf(error)}.`));
  const table = tables.find((rows) => rows.some(isHeader)) ?? tables.find((rows) => rows.length > 0) ?? [];
  const firstData = table.findIndex(({ cells }) => /^\S*\d\S*$/.test(ippIn(cells.find(Boolean)!).split(' ')[0]!));
  // A title may name the IPP too, so the header is the last such row before the numbers.
  const header = table.slice(0, Math.max(firstData, table.findIndex(isHeader) + 1)).findLast(isHeader);
  const topics = header?.cells.flatMap((cell) => topicOf(cell) ?? []) ?? [];
  const twice = topics.find((topic, index) => topic !== 'note' && topics.indexOf(topic) !== index);
  if (twice) refuse(`has two ${twice} columns, in line ${header!.line}. Rename or delete one.`);
  const unnamed = header
    ? undefined
    : table.slice(0, Math.max(0, firstData)).find(({ cells }) => cells.filter(Boolean).length > 1);
  if (unnamed) refuse(`has no column named IPP, in line ${unnamed.line}. Give the patient numbers that header.`);
  const rows = table.filter((row, index) =>
    header ? row.line > header.line && !isHeader(row) : firstData >= 0 && index >= firstData,
  );
  if (rows.length === 0) refuse('lists no IPP. It needs one on each line, or a column named IPP.');
  if (rows.length > MAX_ROWS) refuse(`has more than ${MAX_ROWS} rows. Split it.`);

  const [asks, faults, notices] = [[] as Ask[], [] as string[], [] as string[]];
  const groups = new Map<string, string>();
  for (const { line, cells } of rows) {
    try {
      const given = header ? cellsByHeader(header.cells, cells) : cellsByLook(cells);
      const cleaned = cleanNote(checkedNote(given.note));
      notices.push(...cleaned.notices.map((notice) => `Line ${line}: ${notice}`));
      const ask = askOf({ ...given, note: cleaned.note });
      const { group } = ask.wish;
      if (group && (groups.get(keyOfAsk(ask)) ?? group) !== group)
        throw new Error('An earlier row puts this patient in the other group. Keep one.');
      if (group) groups.set(keyOfAsk(ask), group);
      asks.push(ask);
    } catch (error) {
      faults.push(`line ${line}: ${causeOf(error)}`);
    }
  }
  const more = faults.length > MAX_FAULTS ? [`and ${faults.length - MAX_FAULTS} more`] : [];
  if (faults.length > 0)
    refuse(
      [`has ${faults.length} bad row(s), so nothing was pulled:`, ...faults.slice(0, MAX_FAULTS), ...more].join('\n  '),
    );
  // `find` writes the description for people to choose by.
  const isForPeople = (cell: string): boolean => cell === 'Description' && topics.includes('study');
  return { asks, notices, ignored: header?.cells.filter((cell) => cell && !topicOf(cell) && !isForPeople(cell)) ?? [] };
}

/** One line of bare IPPs, or the rows of a list. */
export function parseTypedList(text: string): Promise<Worklist> {
  const words = text
    .trim()
    .split(/[ ,;]+/)
    .filter(Boolean);
  const isBare = words.every((word) => /^[a-z]*\d+$/i.test(word));
  return parseWorklist(Buffer.from(isBare ? words.join('\n') : text), 'The text');
}

export async function readWorklist(file: string): Promise<Worklist> {
  let bytes;
  try {
    if ((await stat(file)).size > MAX_LIST_BYTES) throw new Error('it is larger than 5 MB');
    bytes = await readFile(file);
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${causeOf(error)}. Give --list a CSV, xlsx or text file of IPPs.`);
  }
  return parseWorklist(bytes, file);
}
