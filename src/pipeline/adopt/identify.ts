import { caseFolderName, isFolderOf, parseCaseId } from '../../scase/names.js';
import type { Readme } from '../../scase/old-forms.js';
import type { Group, Side } from '../../scase/types.js';
import type { CaseRow } from '../../store/index/cases.js';
import type { CaseFolder } from '../../store/tree/listing.js';
import type { CaseSheetRow } from '../../store/workbook/rows.js';
import type { Note } from './oddity.js';
import type { FoundSeries } from './read-series.js';

/** Everything that says who a case is. */
export interface Witnesses {
  folder: CaseFolder;
  /** The workbook's rows with this ID, or null where there is no workbook to read. */
  rows: CaseSheetRow[] | null;
  head: Readme['head'];
  series: FoundSeries[];
  known: CaseRow | undefined;
  /** People filed some of it, so the node never saw the patient's original files. */
  handMade: boolean;
  /** A row's birth date and sex replace the index's, instead of only filling them in. */
  rowWins: boolean;
}

/** A row that names another IPP says nothing of this patient. */
function rowOf({ folder, rows }: Witnesses, note: Note): CaseSheetRow | undefined {
  if (!rows) return undefined;
  const own = rows.find(({ ipp }) => isFolderOf(folder, ipp)) ?? rows.find(({ ipp }) => !ipp);
  const numbers = rows.map(({ row }) => row).join(' and ');
  if (rows.length === 0) note('no-row', 'SCaseImport.xlsx has no row for this case.');
  if (rows.length > 1) note('duplicate-id', `SCaseImport.xlsx has ${folder.id} in rows ${numbers}.`);
  if (rows.length > 0 && !own) {
    note('row-disagrees', `Row ${numbers} of SCaseImport.xlsx has another IPP than the folder, and is not used.`);
  }
  for (const heading of own?.unread ?? []) {
    note('unreadable', `${heading} in row ${own?.row} of SCaseImport.xlsx has no meaning, or two, and is not used.`);
  }
  return own;
}

function sideOf({ folder, head, known, handMade }: Witnesses, row: CaseSheetRow | undefined, note: Note): Side {
  if (row?.side && head?.side && row.side !== head.side) {
    const says = `The readme of ${folder.id} says ${head.side}, and row ${row.row} of SCaseImport.xlsx ${row.side}`;
    note('row-disagrees', `${says}; correct one of them.`, handMade);
    return known?.side ?? row.side;
  }
  const side = row?.side ?? head?.side ?? (known?.side === 'both' ? undefined : known?.side);
  const message = `Neither readme nor workbook gives the side of ${folder.id}; write it in one of them.`;
  if (!side) note('side', message, folder.id.startsWith('P'));
  return side ?? 'both';
}

export function identify(witnesses: Witnesses, note: Note): CaseRow {
  const { folder, head, series, known, rowWins } = witnesses;
  const { id, path } = folder;
  const row = rowOf(witnesses, note);
  if (row?.initials && head?.initials && row.initials.toUpperCase() !== head.initials.toUpperCase()) {
    note('row-disagrees', `Row ${row.row} of SCaseImport.xlsx has other initials than the readme.`);
  }
  const own = series.filter(({ ipp }) => isFolderOf(folder, ipp));
  // A path cannot spell every IPP.
  const spellings = [known?.ipp, ...own.map(({ ipp }) => ipp), row?.ipp];
  const ipp = spellings.find((ipp) => ipp && caseFolderName({ id, ipp }) === `${id}-${folder.ipp}`) ?? folder.ipp;
  const first = (...values: (string | undefined)[]): string => values.find(Boolean) ?? '';
  const [trusted, other] = rowWins ? [row, known] : [known, row];
  return {
    ...(parseCaseId(id) as { group: Group; number: number }),
    ...{ id, path, ipp, issuer: known?.issuer ?? '', side: sideOf(witnesses, row, note) },
    birthDate: first(trusted?.birthDate, other?.birthDate),
    sex: first(trusted?.sex, other?.sex, ...own.map(({ sex }) => sex)),
    initials: first(known?.initials, head?.initials, row?.initials, ...series.map(({ initials }) => initials), 'XX'),
  };
}
