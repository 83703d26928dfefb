// The SQL of a search among the cases. What people type reaches it only as values.
import { readingsOfDay } from '../../scase/day.js';
import { ippKey } from '../../scase/ipp.js';
import type { Group, Side } from '../../scase/types.js';

const SORTS = {
  id: ['"group"', 'number'],
  ipp: ['length(ippKey)', 'ippKey'],
  initials: ['initials'],
  side: ['side'],
  date: ['(SELECT max(date) FROM series WHERE caseId = cases.id)'],
};
export type CaseSort = keyof typeof SORTS;

export interface CaseSearch {
  /** Words, each of them part of an SCase ID or IPP, the initials, a year, month or day, or a word of a series' class. */
  query?: string;
  group?: Group;
  side?: Side;
  /** Of at least one of the case's series. */
  label?: string;
  /** Without it, a case that the query names in full comes first, and then the one that was filed into last. */
  sort?: CaseSort;
  descending?: boolean;
  offset: number;
  limit: number;
}

const MOST_WORDS = 8;
/** A shorter word is taken for initials alone. */
const SHORTEST_CLASS_WORD = 3;

const dateIn = (word: string): string | null =>
  /^(\d\d)[./](\d{4})$/.exec(word)?.slice(1).reverse().join('') ??
  (/^(19|20)\d\d(-\d\d)?$/.test(word) ? word : readingsOfDay(word)[0])?.replaceAll('-', '') ??
  null;

/** As it stands in a stored class. */
function classTextOf(word: string): string | null {
  if (word.length < SHORTEST_CLASS_WORD) return null;
  return 'phantoms'.startsWith(word) ? '"phantoms":true' : `:"${word}`;
}

export function sqlOf({ query = '', group, side, label, sort, descending }: CaseSearch): {
  matching: string;
  order: string;
  values: Record<string, string | null>;
} {
  const words = query.trim().split(/\s+/).filter(Boolean).slice(0, MOST_WORDS);
  const values = {
    ...{ id: query.trim().toUpperCase(), ipp: ippKey(query) },
    ...{ group: group ?? null, side: side ?? null, label: label ?? null },
    words: JSON.stringify(
      words.map((word) => [word.toUpperCase(), ippKey(word), dateIn(word), classTextOf(word.toLowerCase())]),
    ),
  };
  const fitsWord = `instr(cases.id, value ->> 0) OR instr(upper(ipp), value ->> 0) OR ippKey = value ->> 1 OR initials = value ->> 0
    OR instr(upper(cases.path), value ->> 0) AND instr(value ->> 0, cases.id || '-') = 1
    OR EXISTS (SELECT 1 FROM series WHERE caseId = cases.id
      AND (instr(replace(date, '-', ''), value ->> 2) = 1 OR instr(seriesClass, value ->> 3) OR upper(folder) = value ->> 0))`;
  const matching = `NOT EXISTS (SELECT 1 FROM json_each(@words) WHERE NOT (${fitsWord}))
    AND (@group IS NULL OR "group" = @group) AND (@side IS NULL OR side = @side)
    AND (@label IS NULL OR id IN (SELECT caseId FROM series WHERE label = @label))`;
  const first = sort
    ? SORTS[sort].map((column) => `${column} ${descending ? 'DESC' : 'ASC'}`).join(', ')
    : `@id <> '' AND (@id IN (id, substr(id, 2)) OR ippKey = @ipp) DESC,
       (SELECT max(series.id) FROM series WHERE caseId = cases.id) DESC`;
  return { matching, order: `${first}, number DESC, id`, values };
}
