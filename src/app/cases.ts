import { groupBy } from '../pipeline/group-by.js';
import { describeClass } from '../scase/labels.js';
import type { Group, SeriesClass, Side } from '../scase/types.js';
import type { Store } from '../store/store.js';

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
  const allSeries = query === undefined ? cases.allSeries() : rows.flatMap(({ id }) => cases.seriesOfCase(id));
  const seriesOf = groupBy(allSeries, ({ caseId }) => caseId);
  return rows.map(({ id, group, ipp, initials, side, path }) => ({
    ...{ id, group, ipp, initials, side, path },
    series: (seriesOf.get(id) ?? []).map(({ folder, label, date, slices, seriesClass }) => ({
      ...{ folder, label, date, slices },
      class: seriesClass,
      description: seriesClass ? describeClass(seriesClass) : 'Class unknown',
    })),
  }));
}
