import { groupBy } from '../../common/lists.js';
import { describeClass } from '../../scase/labels.js';
import type { Group, SeriesClass, Side } from '../../scase/types.js';
import type { CaseRow, CaseSearch, SeriesSummary } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';

export interface CaseEntry {
  id: string;
  group: Group;
  ipp: string;
  initials: string;
  side: Side;
  /** Relative to dataDir. */
  path: string;
  series: {
    folder: string;
    label: string;
    date: string;
    slices: number;
    class: SeriesClass | null;
    description: string;
  }[];
}

/** Every case, or those that an SCase ID or an IPP names. */
export function listCases({ cases }: Store, query?: string): CaseEntry[] {
  const named = query === undefined ? undefined : cases.get(query.trim().toUpperCase());
  const rows = query === undefined ? cases.all() : named ? [named] : cases.ofPatient(query);
  if (query !== undefined && rows.length === 0) {
    throw new Error(`No case has the ID or IPP ${query}. \`shoulderdb cases\` lists them all.`);
  }
  return entriesOf(rows, query === undefined ? cases.allSummaries() : cases.seriesOfCases(rows));
}

export function casesOfPatient({ cases }: Store, ipp: string): CaseEntry[] {
  const rows = cases.ofPatient(ipp);
  return entriesOf(rows, cases.seriesOfCases(rows));
}

/** One page of the cases that match, and how many match in all. */
export function searchCases({ cases }: Store, search: CaseSearch): { total: number; cases: CaseEntry[] } {
  const { total, rows } = cases.search(search);
  return { total, cases: entriesOf(rows, cases.seriesOfCases(rows)) };
}

export const labelsInUse = ({ cases }: Store): string[] => cases.labels();

function entriesOf(rows: CaseRow[], allSeries: SeriesSummary[]): CaseEntry[] {
  const seriesOf = groupBy(allSeries, ({ caseId }) => caseId);
  return rows.map(({ id, group, ipp, initials, side, path }) => ({
    id,
    group,
    ipp,
    initials,
    side,
    path,
    series: (seriesOf.get(id) ?? []).map(({ folder, label, date, slices, seriesClass }) => ({
      folder,
      label,
      date,
      slices,
      class: seriesClass,
      description: seriesClass ? describeClass(seriesClass) : 'Class unknown',
    })),
  }));
}
