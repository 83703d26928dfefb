import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { ippIn, plainWords, sideIn } from '../../scase/cells.js';
import { readingsOfDay } from '../../scase/day.js';
import { parseCaseId } from '../../scase/names.js';
import type { Side } from '../../scase/types.js';
import { unlessMissing } from '../durable.js';
import { causeOf } from '../errors.js';
import { caseIdIn, caseSheetOf, HEADINGS, layoutOf, type Columns, type Field } from './layout.js';
import { readSheets } from './read.js';

/** Both relative to dataDir. */
export const WORKBOOK_PATH = 'Excel/xlsFromMatlab/SCaseImport.xlsx';
export const INVENTORY_PATH = 'Excel/xlsFromMatlab/CTinventory.csv';

const SEXES: [string, RegExp][] = [
  ['F', /^(f|w|female|woman|femme|feminin|weiblich)$/],
  ['M', /^(m|h|male|man|homme|masculin|mannlich)$/],
  ['O', /^(o|other|autre)$/],
];

/** Missing values are ''. Dates are in ISO form. */
export interface CaseSheetRow {
  /** As the spreadsheet numbers it. */
  row: number;
  /** As people typed it, where that is no SCase ID. */
  id: string;
  ipp: string;
  initials: string;
  birthDate: string;
  sex: string;
  side: Side | null;
  ctDate: string;
  /** The headings of cells that count as missing because they have no meaning, or two, as 03/09/1948 has. */
  unread: string[];
}

function caseRowOf(cells: string[], row: number, columns: Columns): CaseSheetRow {
  const text = (field: Field): string => cells[columns[field]] ?? '';
  const day = (field: Field): string => {
    // Four digits that can be no year are the serial of a day before 1927.
    const [first = '', second] = readingsOfDay(text(field).replace(/^(2[1-9]|[3-9]\d)\d\d$/, '0$&'));
    return second ? '' : first;
  };
  const read = {
    birthDate: day('birthDate'),
    sex: SEXES.find(([, words]) => words.test(plainWords(text('sex'))))?.[0] ?? '',
    side: sideIn(text('side')) ?? null,
    ctDate: day('ctDate'),
  };
  const unread = (Object.keys(read) as (keyof typeof read)[]).filter((field) => text(field) && !read[field]);
  return {
    row,
    id: caseIdIn(text('id')),
    ipp: ippIn(text('ipp')),
    initials: text('initials').toUpperCase(),
    ...read,
    unread: unread.map((field) => HEADINGS[field]),
  };
}

/** The rows that name a case or a patient, or null if there is no workbook. */
export async function readCaseRows(dataDir: string): Promise<CaseSheetRow[] | null> {
  try {
    const bytes = await unlessMissing(readFile(path.join(dataDir, WORKBOOK_PATH)));
    if (!bytes) return null;
    const { rows } = caseSheetOf(await readSheets(bytes));
    const { headerRow, columns } = layoutOf(rows);
    return rows
      .map((cells, n) => caseRowOf(cells, n + 1, columns))
      .filter(({ row, id, ipp, birthDate }) => row > headerRow && (parseCaseId(id) || ipp || birthDate));
  } catch (cause) {
    throw new Error(`SCaseImport.xlsx cannot be read: ${causeOf(cause)}. Mend it, or restore it from a backup.`, {
      cause,
    });
  }
}
