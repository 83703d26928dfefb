// Gets round an archive that caps its answers, by asking for fewer days at a time.
import { isoDate } from '../dicom/dates.js';
import type { DateSpan } from '../store/index/job-types.js';
import { isRound, type Answers, type Archive, type Match, type Query, type Search } from './archive.js';
import { ASK, nameOf, PeerError } from './explain.js';

const ALWAYS: DateSpan = { from: '1900-01-01', to: '2099-12-31' };
const DAY_MS = 86_400_000;
const MAX_QUERIES = 10_000;

const dayAt = (ms: number): string => new Date(ms).toISOString().slice(0, 10);
const shifted = (day: string, days: number): string => dayAt(Date.parse(day) + days * DAY_MS);
const dayOf = ({ StudyDate = '' }: Match): string => isoDate(StudyDate);
const isIn = (day: string, { from, to }: DateSpan): boolean => day >= from && day <= to;

/** A span may end on the 31st of any month, which is no date to an archive. */
function realDays({ from, to }: DateSpan): DateSpan {
  let last = to < ALWAYS.to ? to : ALWAYS.to;
  while (dayAt(Date.parse(last)) !== last) last = `${last.slice(0, 8)}${Number(last.slice(8)) - 1}`;
  return { from: from > ALWAYS.from ? from : ALWAYS.from, to: last };
}

/** Range matching (PS3.4 C.2.2.2.5). */
function keyOf({ from, to }: DateSpan): string {
  const range = from === to ? from : `${from === ALWAYS.from ? '' : from}/${to === ALWAYS.to ? '' : to}`;
  return range === '/' ? '' : range.replaceAll('-', '').replace('/', '-');
}

/** Parts a range at the middle one of its days that have studies, or else at its own middle. */
function halvesOf({ from, to }: DateSpan, days: string[]): DateSpan[] {
  const middle = days.toSorted()[(days.length - 1) >> 1] ?? dayAt((Date.parse(from) + Date.parse(to)) / 2);
  const last = middle < to ? middle : shifted(to, -1);
  return [
    { from, to: last },
    { from: shifted(last, 1), to },
  ];
}

export interface Studies {
  /** A study may be there more than once. */
  matches: Match[];
  /** Why they may not be all. */
  problems: string[];
}

/**
 * Some archives do not say that they have capped an answer. So one as long as their longest yet is asked for again in
 * halves, which shows whether there was more.
 */
class RangeSearch {
  readonly matches: Match[] = [];
  readonly problems: string[] = [];
  /** The single days whose answer may have been capped, with its length. */
  readonly fullDays = new Map<string, number>();
  private queries = 0;

  constructor(
    private readonly archive: Archive,
    private readonly search: Search,
    private readonly query: Query,
  ) {}

  /** `isCheck`: the whole of it was answered without complaint, so a failure here says nothing. */
  async list(range: DateSpan, isCheck: boolean): Promise<void> {
    const { habits } = this.archive;
    const isOneDay = range.from === range.to;
    const canNarrow = this.query.canNarrow === true && !isOneDay && !isCheck;
    const { matches, failure } = await this.ask({ ...this.query, canNarrow }, range, isCheck);
    if (failure && matches.length === 0 && isCheck) return;
    if (failure && matches.length === 0 && !(canNarrow && failure.nature.ofThisQuery)) throw failure;
    const start = this.matches.length;
    for (const match of matches) this.matches.push(match);
    const isFull = matches.length >= Math.max(2, habits.mostStudies);
    habits.mostStudies = Math.max(habits.mostStudies, matches.length);
    if (!failure && !isFull) return;

    const days = matches.map(dayOf).filter((day) => day && isIn(day, ALWAYS));
    const heedsDates = matches.length === 0 || (days.length > 0 && days.every((day) => isIn(day, range)));
    if (isOneDay || !heedsDates || this.query.keys.StudyInstanceUID) {
      if (failure) this.problems.push(isOneDay ? this.tooManyOn(range.from) : failure.message);
      else if (isOneDay && heedsDates) this.fullDays.set(range.from, matches.length);
      return;
    }
    for (const half of halvesOf(range, days)) await this.list(half, !failure && matches.length !== habits.cap);
    const found = new Set(this.matches.slice(start).map((match) => match.StudyInstanceUID));
    if (matches.length > 0 && found.size > matches.length) habits.cap = matches.length;
  }

  tooManyOn(day: string): string {
    return `${nameOf(this.archive.peer)} may have more studies of ${day} than it lists. Search that day by IPP or --accession. ${ASK} to raise its limit.`;
  }

  private async ask(query: Query, range: DateSpan, isCheck: boolean): Promise<Answers> {
    if (++this.queries > MAX_QUERIES)
      throw new PeerError(
        `${nameOf(this.archive.peer)} would have to be asked over ${MAX_QUERIES} times. Give --date a shorter span.`,
      );
    return this.search({ ...query, keys: { ...query.keys, StudyDate: keyOf(range) } }).catch((failure: unknown) => {
      if (isCheck && failure instanceof PeerError && !failure.nature.general && !failure.nature.busy)
        return { matches: [], failure };
      throw failure;
    });
  }
}

/** All the studies that match a query within some dates. Throws where the archive refuses the query itself. */
export async function studiesWithin(archive: Archive, search: Search, query: Query, dates = ALWAYS): Promise<Studies> {
  const [ranges, span] = [new RangeSearch(archive, search, query), realDays(dates)];
  await ranges.list(span.from <= span.to ? span : dates, false);
  const { cap, mostStudies } = archive.habits;
  const capped = [...ranges.fullDays].filter(([, count]) => count === mostStudies && (count === cap || isRound(count)));
  return { matches: ranges.matches, problems: [...ranges.problems, ...capped.map(([day]) => ranges.tooManyOn(day))] };
}
