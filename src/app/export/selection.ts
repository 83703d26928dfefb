// Which series an export means, however they were named.
import { remapUid } from '../../dicom/remap-uid.js';
import type { Side } from '../../scase/types.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Ask } from '../../store/index/job-types.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { findFiled, type Filed } from '../browse/filed.js';
import { NotFoundError, UsageError } from '../errors.js';

export interface Selection {
  /** SCase IDs, CT folders and IPPs. */
  names: string[];
  /** Every case. */
  all?: boolean;
  /** The rows of a list. Each names what `names` may, and its side, group, dates and study narrow that. */
  rows?: Ask[];
}

export interface Selected {
  series: SeriesRow[];
  /** The first cells of the rows that match no filed series. */
  missing: string[];
}

function filedOrNull(store: Store, name: string): Filed | null {
  try {
    return findFiled(store, name);
  } catch (error) {
    if (error instanceof NotFoundError) return null;
    throw error;
  }
}

/** What a name stands for. Some hospitals' IPPs look like SCase IDs, and another patient must not leave by that. */
function meantBy(store: Store, name: string): Filed[] {
  const [filed, cases] = [filedOrNull(store, name), store.cases.ofPatient(name)];
  if (!filed) return cases.map((scase) => ({ scase, row: null }));
  const other = cases.find(({ ipp }) => ipp !== filed.scase.ipp);
  if (!other) return [filed];
  throw new UsageError(
    `${name} is a case, and also the IPP of ${other.id}. Give the folder that you mean: ${filed.scase.path} or ${other.path}.`,
  );
}

const seriesOf = ({ cases }: Store, { scase, row }: Filed): SeriesRow[] => (row ? [row] : cases.seriesOfCase(scase.id));

const hasSide = ({ side }: CaseRow, wanted: Side = 'both'): boolean =>
  wanted === 'both' || side === 'both' || side === wanted;

function seriesOfRow(store: Store, key: Uint8Array | null, { ipp, wish, dates, studyUid }: Ask): SeriesRow[] {
  return meantBy(store, ipp)
    .filter(({ scase }) => hasSide(scase, wish.side) && (wish.group ?? scase.group) === scase.group)
    .flatMap((filed) => seriesOf(store, filed))
    .filter((row) => !studyUid || (key !== null && row.studyUid === remapUid(key, studyUid)))
    .filter(({ date }) => !dates || (date >= dates.from && date <= dates.to));
}

/** A name that matches nothing is refused. A row that does is only noted, since a cohort is seldom filed in full. */
export async function select(store: Store, { names, all, rows = [] }: Selection): Promise<Selected> {
  const named = names.flatMap((name) => {
    const meant = meantBy(store, name);
    if (meant.length > 0) return meant;
    throw new NotFoundError(
      `The index has no case or CT folder named ${name}, and no patient with that IPP. \`shoulderdb cases\` lists them; if it was added by hand, run \`shoulderdb adopt\`, and if it was moved out of the tree, put it back first.`,
    );
  });
  const whole = all ? store.cases.all().map((scase): Filed => ({ scase, row: null })) : [];
  const key = await readKey(store.stateDir);
  const listed = rows.map((row) => ({ name: row.ipp, series: seriesOfRow(store, key, row) }));
  const found = [
    ...[...named, ...whole].flatMap((filed) => seriesOf(store, filed)),
    ...listed.flatMap(({ series }) => series),
  ];
  return {
    series: [...new Map(found.map((row) => [row.id, row])).values()],
    missing: [...new Set(listed.filter(({ series }) => series.length === 0).map(({ name }) => name))],
  };
}
