import { readingsOfDay } from '../../../scase/day.js';
import type { DateSpan } from '../../../store/index/job-types.js';
import { UsageError } from '../../errors.js';

/** A scan lies in the past, so a year of two digits is the latest such year up to next year. */
export function fullYear(year: string): string {
  if (year.length !== 2) return year;
  return `${2000 + Number(year) > new Date().getFullYear() + 1 ? 19 : 20}${year}`;
}

function spanOf(text: string): DateSpan {
  if (text === '') return { from: '0000-01-01', to: '9999-12-31' };
  if (/^(19|20)\d\d$/.test(text)) return { from: `${text}-01-01`, to: `${text}-12-31` };
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(text)) return { from: `${text}-01`, to: `${text}-31` };
  const [day, other] = readingsOfDay(text.replace(/(?<=^\d\d?\. ?\d\d?\. ?)\d\d(?= |$)/, fullYear));
  if (other)
    throw new UsageError(`The date ${text} could be ${day} or ${other}. Write the one that you mean, year first.`);
  if (day) return { from: day, to: day };
  const cause = /^\d\d?([-/])\d\d?\1\d\d$/.test(text)
    ? 'has a two-digit year, so it could be read in more than one way'
    : 'is not a date';
  throw new UsageError(`"${text}" ${cause}. Write it as 2024-03-12.`);
}

/** A day, month or year, or FROM..TO with either end open. */
export function parseDates(text: string): DateSpan {
  const [first = '', last = first, ...more] = text.split('..').map((part) => part.trim());
  const span = { from: spanOf(first).from, to: spanOf(last).to };
  if (more.length > 0 || span.from > span.to)
    throw new UsageError(`"${text}" is not a span of dates. Write it as 2024-01-01..2024-06-30.`);
  return span;
}

/** A span as `parseDates` takes it: the whole year or month where it is one, and an open end left empty. */
export function datesAsText({ from, to }: DateSpan): string {
  if (from === to) return from;
  const [year, month] = [from.slice(0, 4), from.slice(0, 7)];
  if (from === `${year}-01-01` && to === `${year}-12-31`) return year;
  if (from === `${month}-01` && to === `${month}-31`) return month;
  // Every month is taken to end on the 31st, which is no day to show for a shorter one.
  return `${from.replace(/^0000.*/, '')}..${to.replace(/^9999.*|(?<=-(02|04|06|09|11))-31$/, '')}`;
}
