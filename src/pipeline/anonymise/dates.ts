const OLDEST_AGE = 90;
const MONTHS_PER: Record<string, number> = { D: 12 / 365.25, W: (7 * 12) / 365.25, M: 1, Y: 12 };

/** Patterns for each month in English, French, German and Italian, without accents. */
export const MONTHS = [
  'jan(?:uary|vier|uar|v)?|gen(?:naio)?',
  'feb(?:ruary|ruar|braio)?|fev(?:rier|r)?',
  'mar(?:ch|zo|s|z)?|maerz|mrz',
  'apr(?:ile|il)?|avr(?:il)?',
  'may|mai|mag(?:gio)?',
  'jun[ei]?|juin|giu(?:gno)?',
  'jul[yi]?|juil(?:let)?|lug(?:lio)?',
  'aug(?:ust)?|aout|ago(?:sto)?',
  'sep(?:tember|tembre|t)?|set(?:tembre)?',
  'o[ck]t(?:ober|obre)?|ott(?:obre)?',
  'nov(?:ember|embre)?',
  'de[cz](?:ember|embre)?|dic(?:embre)?',
];

/** Whether the text is a day of the calendar, as YYYYMMDD. */
export function isDate(text: string): boolean {
  if (!/^(18|19|20|21)\d{6}$/.test(text)) return false;
  const month = Number(text.slice(4, 6)) - 1;
  return new Date(Date.UTC(Number(text.slice(0, 4)), month, Number(text.slice(6)))).getUTCMonth() === month;
}

/** Each YYYYMMDD that a date could mean, when it may have been typed day first, month first or with a short year. */
export function readingsOf(text: string): string[] {
  if (isDate(text.slice(0, 8))) return [text.slice(0, 8)];
  const parts = /(\d{1,4})\D+(\d{1,2})\D+(\d{1,4})/.exec(text) ?? /(\d\d)(\d\d)(\d{4}|\d\d)/.exec(text) ?? [];
  const [a = '', b = '', c = ''] = parts.slice(1).map((part) => part.padStart(2, '0'));
  return [c + b + a, c + a + b, a + b + c]
    .flatMap((date) => (date.length === 6 ? [`19${date}`, `20${date}`] : [date]))
    .filter(isDate);
}

/** How far the moments of one patient are moved: back by days, and then forward by less than a day. */
export interface Offset {
  days: number;
  microseconds: number;
}

export const DAY_MICROSECONDS = 86_400e6;

/** Moves a valid DA and TM as one moment. A time that is cut short, or empty, counts from its start. */
export function shiftMoment(date: string, time: string, offset: Offset): { date: string; time: string } {
  const part = (from: number, to?: number): number => Number(time.slice(from, to));
  const since = Math.round((part(0, 2) * 3600 + part(2, 4) * 60 + part(4)) * 1e6) + offset.microseconds;
  const midnight = Date.UTC(
    Number(date.slice(0, 4)),
    Number(date.slice(4, 6)) - 1,
    Number(date.slice(6)) + offset.days,
  );
  const digits = new Date(midnight + Math.floor(since / 1000)).toISOString().replace(/[-T:Z]/g, '');
  return { date: digits.slice(0, 8), time: digits.slice(8) + String(since % 1000).padStart(3, '0') };
}

function monthsBetween(from: string, to: string): number {
  const monthOf = (date: string): number => Number(date.slice(0, 4)) * 12 + Number(date.slice(4, 6));
  return monthOf(to) - monthOf(from) - (to.slice(6) < from.slice(6) ? 1 : 0);
}

/**
 * The stated age, or else the one on the day of the scan, or ''. It is never finer than months, since an age in days
 * beside a kept date spells out the birth date.
 */
export function ageOf(stated: string, birthDate: string | undefined, scanDate: string | undefined): string {
  const [, count, unit = 'Y'] = /^(\d{1,3}) ?([DWMY])?$/.exec(stated.toUpperCase()) ?? [];
  const computed = birthDate && scanDate ? monthsBetween(birthDate, scanDate) : -1;
  const months = count ? Math.floor(Number(count) * (MONTHS_PER[unit] ?? 0)) : computed;
  if (months < 0) return '';
  const inYears = count ? unit === 'Y' : months >= 12;
  const figure = inYears ? Math.min(Math.floor(months / 12), OLDEST_AGE) : months;
  return String(figure).padStart(3, '0') + (inYears ? 'Y' : 'M');
}
