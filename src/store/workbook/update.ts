import { knownSideOf } from '../../scase/matching/sides.js';
import { ippIn } from '../../scase/cells.js';
import { readingsOfDay } from '../../scase/day.js';
import { sameIpp } from '../../scase/ipp.js';
import { parseCaseId } from '../../scase/names.js';
import type { CaseRow, Cases } from '../index/cases.js';
import type { Store } from '../store.js';
import { editBookFile } from './book-file.js';
import type { WorkbookEdit } from './edits.js';
import {
  caseIdIn,
  caseSheetOf,
  FIELDS,
  HEADER_DEPTH,
  HEADINGS,
  layoutOf,
  SHEET_NAME,
  type Columns,
  type Field,
} from './layout.js';
import { NewRows } from './new-rows.js';
import { WORKBOOK_PATH } from './rows.js';
import { blankPackage } from './xlsx/blank.js';
import { eraseRows, lastErasedRow } from './xlsx/erase.js';
import { Package } from './xlsx/package.js';
import { hasFormula, Worksheet, type Value } from './xlsx/sheet.js';
import { dropStaleResults } from './xlsx/stale.js';

/** A number would lose leading zeros, and spreadsheets keep 15 digits. */
const SAFE_AS_NUMBER = /^[1-9]\d{0,14}$/;

function dayValue(text = ''): Value {
  const [day] = readingsOfDay(text);
  return day ? { day } : '';
}

function valuesOf(cases: Cases, scase: CaseRow, row: number): Record<Field, Value> {
  const [first] = cases.seriesOfCase(scase.id);
  return {
    id: scase.id,
    index: row,
    ipp: SAFE_AS_NUMBER.test(scase.ipp) ? Number(scase.ipp) : scase.ipp,
    initials: scase.initials,
    birthDate: dayValue(scase.birthDate),
    sex: scase.sex,
    // `adopt` would read a B back as the lab's own answer.
    side: knownSideOf(scase)?.charAt(0).toUpperCase() ?? '',
    ctDate: dayValue(first?.scan.acquisitionDate || first?.scan.studyDate),
  };
}

/** Writes the headings into an empty sheet. */
function layoutIn(sheet: Worksheet): { firstRow: number; columns: Columns } {
  const top = Array.from({ length: HEADER_DEPTH }, (_, n) => {
    const cells = sheet.cells(n + 1);
    return Array.from({ length: Math.max(-1, ...cells.keys()) + 1 }, (_, column) => sheet.textOf(cells.get(column)));
  });
  const isEmpty = !top.flat().some(Boolean);
  if (isEmpty) FIELDS.forEach((field, column) => sheet.set(1, column, HEADINGS[field]));
  const { headerRow, columns } = layoutOf(top);
  return { firstRow: isEmpty ? 2 : headerRow + 1, columns };
}

function survey(sheet: Worksheet, columns: Columns): { rowsOf: Map<string, number[]>; lastUsed: number } {
  const rowsOf = new Map<string, number[]>();
  const rows = [...sheet.rows.keys()];
  const idAt = (row: number): string => caseIdIn(sheet.textAt(row, columns.id));
  for (const row of rows) {
    const id = idAt(row);
    if (id) rowsOf.set(id, [...(rowsOf.get(id) ?? []), row]);
  }
  // Formulas that were filled down in advance do not take a row.
  const isTyped = (row: number): boolean =>
    [...sheet.cells(row).values()].some((cell) => sheet.textOf(cell) && !hasFormula(cell));
  const lastUsed = rows.findLast((row) => parseCaseId(idAt(row)) || isTyped(row)) ?? 0;
  return { rowsOf, lastUsed };
}

function applyEntries(book: Package, cases: Cases, entries: WorkbookEdit[]): void {
  const named = caseSheetOf(book.sheets());
  const sheet = new Worksheet(book, named.part);
  const { firstRow, columns } = layoutIn(sheet);
  const { rowsOf, lastUsed } = survey(sheet, columns);
  const newRows = new NewRows(book, sheet, {
    sheet: named,
    columns: Object.values(columns),
    firstRow,
    caseRows: [...rowsOf].flatMap(([id, rows]) => (parseCaseId(id) ? rows : [])).sort((a, b) => a - b),
    going: entries.flatMap((entry) => (entry.kind === 'removed' ? (rowsOf.get(entry.caseId) ?? []) : [])),
    lastTaken: Math.max(lastUsed, lastErasedRow(book)),
  });
  const removed: number[] = [];
  // Where people gave one ID to two patients, the IPP tells whose row it is.
  const ownRows = (id: string, ipp = ''): number[] => {
    const rows = rowsOf.get(id) ?? [];
    const own = rows.filter((row) => sameIpp(ippIn(sheet.textAt(row, columns.ipp)), ippIn(ipp)));
    return own.length > 0 ? own : rows;
  };
  for (const entry of entries) {
    if (entry.kind === 'inventory') continue;
    if (entry.kind === 'removed') {
      removed.push(...ownRows(entry.caseId, entry.ipp));
      rowsOf.delete(entry.caseId);
      continue;
    }
    const scase = cases.get(entry.caseId);
    if (!scase) continue;
    if (!rowsOf.has(scase.id)) rowsOf.set(scase.id, [newRows.add()]);
    for (const row of ownRows(scase.id, scase.ipp)) {
      const [cells, values] = [sheet.cells(row), valuesOf(cases, scase, row)];
      if (entry.kind === 'side') sheet.set(row, columns.side, values.side);
      // A row with another IPP may be another patient's, and must not get this one's birth date.
      const ipp = ippIn(sheet.textOf(cells.get(columns.ipp)));
      if (ipp && !sameIpp(ipp, ippIn(scase.ipp))) continue;
      for (const field of FIELDS) {
        const cell = cells.get(columns[field]);
        if (values[field] && !sheet.textOf(cell) && !hasFormula(cell)) sheet.set(row, columns[field], values[field]);
      }
    }
  }
  newRows.finish();
  eraseRows(book, sheet, removed);
  // A row is known by its ID and its IPP. Without them, its case would get a second row.
  dropStaleResults(book, sheet, [columns.id, columns.ipp]);
}

/** Where there is no workbook, makes one with a row for every case. */
export function updateWorkbook({ cases, dataDir }: Store, entries: WorkbookEdit[]): Promise<void> {
  return editBookFile(dataDir, WORKBOOK_PATH, async (before) => {
    if (before && entries.every(({ kind }) => kind === 'inventory')) return null;
    const book = before ? await Package.of(before) : blankPackage(SHEET_NAME);
    applyEntries(book, cases, before ? entries : cases.all().map(({ id }) => ({ kind: 'filed', caseId: id })));
    return book.bytes();
  });
}
