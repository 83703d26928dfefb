import path from 'node:path';
import { decodeText } from '../../common/decode-text.js';
import { groupBy } from '../../common/lists.js';
import { describeClass } from '../../scase/labels.js';
import { parseCaseFolder } from '../../scase/names.js';
import type { Group, SeriesClass, Side } from '../../scase/types.js';
import type { CaseSearch } from '../../store/index/case-search.js';
import type { CaseRow, SeriesSummary } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { readReadme } from '../../store/tree/listing.js';
import { findFiled } from './filed.js';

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
    /** These three are null for an adopted series. */
    filedAt: string | null;
    decidedBy: string | null;
    checkedBy: string | null;
  }[];
}

/** Every case, or those that an SCase ID or an IPP names. */
export function listCases({ cases }: Store, query?: string): CaseEntry[] {
  const named =
    query === undefined ? undefined : cases.get(parseCaseFolder(query.trim())?.id ?? query.trim().toUpperCase());
  const rows = query === undefined ? cases.all() : named ? [named] : cases.ofPatient(query);
  if (query !== undefined && rows.length === 0) {
    throw new Error(`No case has the ID or IPP ${query}. \`shoulderdb cases\` lists them all.`);
  }
  return entriesOf(rows, query === undefined ? cases.allSummaries() : cases.seriesOfCases(rows));
}

export interface CaseDetails extends CaseEntry {
  /** Its place on the node's machine. */
  folder: string;
  readme: string | null;
}

/** With its series in the order of their scans. */
export async function caseDetails(store: Store, id: string): Promise<CaseDetails> {
  const { scase } = findFiled(store, id);
  const series = store.cases.seriesOfCase(scase.id).sort((a, b) => a.date.localeCompare(b.date));
  const folder = path.join(store.dataDir, scase.path);
  const readme = await readReadme(folder);
  return { ...entriesOf([scase], series)[0]!, folder, readme: readme && decodeText(readme) };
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

export function entriesOf(rows: CaseRow[], allSeries: SeriesSummary[]): CaseEntry[] {
  const seriesOf = groupBy(allSeries, ({ caseId }) => caseId);
  return rows.map(({ id, group, ipp, initials, side, path }) => ({
    id,
    group,
    ipp,
    initials,
    side,
    path,
    series: (seriesOf.get(id) ?? []).map(({ folder, label, date, slices, seriesClass, decision }) => ({
      folder,
      label,
      date,
      slices,
      class: seriesClass,
      description: seriesClass ? describeClass(seriesClass) : 'Class unknown',
      filedAt: decision?.filedAt ?? null,
      decidedBy: decision?.decidedBy ?? null,
      checkedBy: decision?.checkedBy ?? null,
    })),
  }));
}
