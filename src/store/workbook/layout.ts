// Where things are in SCaseImport.xlsx, for its reader and its writer alike.
import { plainWords } from '../../scase/cells.js';
import { parseCaseId } from '../../scase/names.js';

export const SHEET_NAME = 'SCaseImport';
export const HEADINGS = {
  id: 'SCase_ID',
  index: 'SCase_idx',
  ipp: 'anonymity_IPP',
  initials: 'anonymity_initials',
  birthDate: 'anonymity_birthDate',
  sex: 'patient_gender',
  side: 'shoulder_side',
  ctDate: 'CT_date',
};
export type Field = keyof typeof HEADINGS;
export const FIELDS = Object.keys(HEADINGS) as Field[];
export type Columns = Record<Field, number>;

/** A title or notes may stand above the headings. */
export const HEADER_DEPTH = 20;

const squeezed = (text: string): string => plainWords(text).replaceAll(' ', '');

/** `p 012` is P12. What is no SCase ID stays as it is. */
export function caseIdIn(cell: string): string {
  const [, group, number] = /^([PN])[\s_-]*0*(\d+)$/i.exec(cell.trim()) ?? [];
  return group ? group.toUpperCase() + number : cell.trim();
}

export function caseSheetOf<Sheet extends { name: string }>(sheets: Sheet[]): Sheet {
  const sheet = sheets.length === 1 ? sheets[0] : sheets.find(({ name }) => squeezed(name) === squeezed(SHEET_NAME));
  if (!sheet) throw new Error(`it has no sheet named ${SHEET_NAME}`);
  return sheet;
}

/** Columns count from 0 and rows from 1. `headerRow` is 0 where there is none. */
export function layoutOf(rows: string[][]): { headerRow: number; columns: Columns } {
  const top = rows.slice(0, HEADER_DEPTH);
  const names = FIELDS.map((field) => squeezed(HEADINGS[field]));
  const at = top.findIndex((cells) => cells.filter((cell) => names.includes(squeezed(cell))).length > 1);
  const found = names.map((name) => top[at]?.map(squeezed).indexOf(name) ?? -1);
  const lost = FIELDS.find((_, n) => found[n] === -1);
  const moved = found.some((column, n) => column !== -1 && column !== n);
  const foreign = at < 0 && top.flat().some(Boolean) && !top.some(([id = '']) => parseCaseId(caseIdIn(id)));
  if (lost && (moved || foreign)) throw new Error(`it has no column headed ${HEADINGS[lost]}`);
  const columns = Object.fromEntries(FIELDS.map((field, n) => [field, moved ? found[n] : n])) as Columns;
  return { headerRow: at + 1, columns };
}
