const MONTHS = [
  'jan',
  'f[eé][bv]',
  'm[aä]r',
  'a[pv]r',
  'ma[yi]',
  'jun|juin',
  'jul|juil',
  'aug|ao[uû]',
  'sep',
  'o[ck]t',
  'nov',
  'd[eé][cz]',
].map((start) => new RegExp(`^(${start})`, 'i'));
const TIME = /[T ,]+\d\d?:\d\d(:\d\d(\.\d+)?)?\s*(Z|[AP]M|[+-]\d\d:?\d\d)?$/i;
/** Excel's day 25569 is 1 January 1970. */
const SERIAL_1970 = 25_569;
const DAY_MS = 86_400_000;

export const daySerial = (iso: string): number => Date.parse(iso) / DAY_MS + SERIAL_1970;

function iso(year: string, month: string | number, day: string): string | null {
  const text = `${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  const date = new Date(text);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text) ? text : null;
}

const monthOf = (name: string): number => MONTHS.findIndex((month) => month.test(name)) + 1;

function candidates(text: string): (string | null)[] {
  let [, a = '', b = '', c = ''] =
    /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? [];
  if (a) return [iso(a, b, c)];
  // Only those who put the day first write dots.
  [, a = '', b = '', c = ''] = /^(\d\d?)\. ?(\d\d?)\. ?(\d{4})$/.exec(text) ?? [];
  if (a) return [iso(c, b, a)];
  [, a = '', b = '', c = ''] = /^(\d\d?)[-/](\d\d?)[-/](\d{4})$/.exec(text) ?? [];
  if (a) return [iso(c, b, a), iso(c, a, b)];
  [, a = '', b = '', c = ''] = /^(\d\d?)(?:er|st|nd|rd|th)?[-. ]+(\p{L}+)[-., ]+(\d{4})$/u.exec(text) ?? [];
  if (a) return [iso(c, monthOf(b), a)];
  [, a = '', b = '', c = ''] = /^(\p{L}+)[. ]+(\d\d?)(?:st|nd|rd|th)?[, ]+(\d{4})$/u.exec(text) ?? [];
  if (a) return [iso(c, monthOf(a), b)];
  return /^\d{5}(\.\d+)?$/.test(text)
    ? [new Date((Math.floor(Number(text)) - SERIAL_1970) * DAY_MS).toISOString().slice(0, 10)]
    : [];
}

/** Every day that a date, as people and spreadsheets write it, can mean: none, one or two, in ISO form. */
export function readingsOfDay(text: string): string[] {
  return [...new Set(candidates(text.trim().replace(TIME, '')))].filter((day) => day !== null);
}
