import { readingsOfDay } from '../../../scase/day.js';
import type { DateSpan } from '../../../store/index/job-types.js';
import { UsageError } from '../../errors.js';

function spanOf(text: string): DateSpan {
  if (text === '') return { from: '0000-01-01', to: '9999-12-31' };
  if (/^(19|20)\d\d$/.test(text)) return { from: `${text}-01-01`, to: `${text}-12-31` };
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(text)) return { from: `${text}-01`, to: `${text}-31` };
  const [day, other] = readingsOfDay(text);
  if (other)
    throw new UsageError(`The date ${text} could be ${day} or ${other}. Write the one that you mean, year first.`);
  if (day) return { from: day, to: day };
  const cause = /^\d\d?([-/.])\d\d?\1\d\d$/.test(text)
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
