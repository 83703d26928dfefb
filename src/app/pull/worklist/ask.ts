import { groupIn, ippIn, sideIn } from '../../../scase/cells.js';
import { checkIpp } from '../../../scu/check-ipp.js';
import type { Ask } from '../../../store/index/job-types.js';
import { isUid } from '../select.js';
import { parseDates } from './dates.js';
import type { Cells } from './header.js';

/** What one row asks for. Throws where a cell cannot be understood. */
export function askOf({ ipp: cell = '', side = '', group = '', date = '', study = '', note = '' }: Cells): Ask {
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
