// What was filed lately, and how often people have agreed with the node.
import { AUTOMATIC } from '../../pipeline/context.js';
import type { Store } from '../../store/store.js';
import { fillInDecisions } from '../../store/tree/decisions.js';
import { parseDates } from '../pull/worklist/dates.js';
import { entriesOf, listCases, type CaseEntry } from './cases.js';

type Series = CaseEntry['series'][number];

export interface Recent {
  /** The latest first, each as a case with that series alone. */
  unchecked: CaseEntry[];
  total: number;
  /** Of the unattended filings that people have looked at. One that was taken back counts as corrected. */
  agreement: { confirmed: number; corrected: number };
}

const SHOWN = 60;

export async function recentlyFiled(store: Store): Promise<Recent> {
  const { cases, settings } = store;
  await fillInDecisions(store);
  const rows = cases.uncheckedOf(AUTOMATIC).sort((a, b) => b.decision!.filedAt.localeCompare(a.decision!.filedAt));
  return {
    unchecked: rows.slice(0, SHOWN).flatMap((row) => entriesOf([cases.of(row)], [row])),
    total: rows.length,
    agreement: {
      confirmed: cases.countVerdict('confirmed'),
      corrected: cases.countVerdict('corrected') + Number(settings.get('undone')),
    },
  };
}

export interface Narrowing {
  /** A day, month or year, in local time. */
  since?: string;
  unchecked?: boolean;
}

/** As `listCases`, with only the series that fit, and the cases that have one. */
export async function listFiled(
  store: Store,
  query: string | undefined,
  { since, unchecked }: Narrowing,
): Promise<CaseEntry[]> {
  const from = since === undefined ? undefined : new Date(`${parseDates(since).from}T00:00`).toISOString();
  await fillInDecisions(store);
  const all = listCases(store, query);
  if (from === undefined && !unchecked) return all;
  const fits = ({ filedAt, decidedBy, checkedBy }: Series): boolean =>
    (from === undefined || (filedAt ?? '') >= from) && (!unchecked || (decidedBy === AUTOMATIC && !checkedBy));
  return all.map((one) => ({ ...one, series: one.series.filter(fits) })).filter(({ series }) => series.length > 0);
}
