import { stat } from 'node:fs/promises';
import path from 'node:path';
import { causeOf } from '../../store/errors.js';
import { readCaseRows, WORKBOOK_PATH, type CaseSheetRow } from '../../store/workbook/rows.js';
import type { Note } from './oddity.js';

/** Every study asks for the rows, and they seldom change. */
let last: { stamp: string; rows: CaseSheetRow[] | null } | undefined;

/** Null where there is no workbook, or it cannot be read. */
export async function readRows(dataDir: string, note: Note): Promise<CaseSheetRow[] | null> {
  const stats = await stat(path.join(dataDir, WORKBOOK_PATH)).catch(() => null);
  const stamp = JSON.stringify([dataDir, stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs]);
  try {
    if (!stats || last?.stamp !== stamp) last = { stamp, rows: await readCaseRows(dataDir) };
    return last.rows;
  } catch (error) {
    note('unreadable', causeOf(error));
    return null;
  }
}
