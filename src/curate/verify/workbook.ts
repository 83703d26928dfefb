import { groupBy } from '../../common/lists.js';
import { sameIpp } from '../../scase/ipp.js';
import { mismatches } from '../../scase/matching/identity.js';
import { parseCaseId } from '../../scase/names.js';
import type { CaseRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import type { WorkbookEdit } from '../../store/workbook/edits.js';
import { queuedWorkbookEdits } from '../../store/workbook/queue.js';
import { readCaseRows, WORKBOOK_PATH, type CaseSheetRow } from '../../store/workbook/rows.js';
import { disagreements, fault, type Fault } from './fault.js';

const disagreement = (message: string): Fault => fault('disagreement', WORKBOOK_PATH, message);

function checkRow(row: CaseSheetRow, scase: CaseRow, sideIsPending: boolean): Fault[] {
  const source = `row ${row.row} (${scase.id})`;
  return [
    ...disagreements(WORKBOOK_PATH, source, {
      IPP: [sameIpp(row.ipp, scase.ipp) ? null : row.ipp, scase.ipp],
      'pair of initials': [row.initials, scase.initials.toUpperCase()],
      side: [sideIsPending ? null : row.side, scase.side],
    }),
    // Without the values, since a nightly check's output ends up in mail and logs.
    ...mismatches({ ...row, issuer: '' }, scase).map((field) =>
      disagreement(`The ${field} in ${source} is not the one in the index.`),
    ),
  ];
}

/** An update that is only waiting, as while the workbook is open in Excel, is no fault. */
export async function checkWorkbook(store: Store): Promise<Fault[]> {
  const pending = queuedWorkbookEdits(store);
  const awaits = (kind: WorkbookEdit['kind'], id: string): boolean =>
    pending.some((entry) => entry.kind === kind && 'caseId' in entry && entry.caseId === id);
  const cases = store.cases.all();
  const rows = await readCaseRows(store.dataDir);
  const due = cases.filter(({ id }) => !awaits('filed', id));
  if (!rows) return due.length > 0 ? [fault('missing', WORKBOOK_PATH, 'The tree has cases, but no workbook.')] : [];

  // A row that does not begin with an SCase ID is someone's remark.
  const rowsOf = groupBy(
    rows.filter(({ id }) => parseCaseId(id)),
    ({ id }) => id,
  );
  const faults = due.filter(({ id }) => !rowsOf.has(id)).map(({ id }) => disagreement(`${id} has no row.`));
  for (const [id, own] of rowsOf) {
    const scase = store.cases.get(id);
    const numbers = own.map(({ row }) => row).join(', ');
    if (own.length > 1) faults.push(disagreement(`${id} has several rows: ${numbers}.`));
    if (scase) faults.push(...own.flatMap((row) => checkRow(row, scase, awaits('side', id))));
    else if (!awaits('removed', id)) faults.push(disagreement(`Row ${numbers} is for ${id}, which the index lacks.`));
  }
  return faults;
}
