const DAY_MS = 86_400_000;
/** A spreadsheet keeps 15 digits of a number. */
const FIRST_ROUNDED = 1e15;
const LAST_DAY = 2_958_465;
const LITERAL = /"[^"]*"|\\./g;

function dateShown(serial: number, code: string, countsFrom1904: boolean): string {
  const zero = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const day = new Date(zero + Math.floor(serial) * DAY_MS).toISOString();
  return day.slice(0, /d/i.test(code) ? 10 : /m/i.test(code) ? 7 : 4);
}

/** Lays the digits into the format's places from the right. Spaces and apostrophes only help the eye, and are left out. */
function digitsShown(value: number, format: string): string {
  const tokens: string[] = format.match(/"[^"]*"|\\.|./g) ?? [];
  const digits = [...String(value)];
  const firstPlace = tokens.findIndex((token) => token === '0' || token === '#');
  let shown = '';
  for (const [index, token] of [...tokens.entries()].reverse()) {
    if (index === firstPlace && digits.length > 0) shown = digits.splice(0).join('') + shown;
    else if (token === '0' || token === '#') shown = (digits.pop() ?? token.replace('#', '')) + shown;
    else if (token !== ',') shown = token.replace(/^\\|"/g, '') + shown;
  }
  return shown.replace(/[\s'’]/g, '');
}

/** A number as its cell shows it, with the zeros and letters that its format adds. A date comes in ISO form. */
export function numberShown(stored: string, fullFormat: string, countsFrom1904: boolean): string {
  const value = Number(stored);
  if (!Number.isFinite(value)) return stored;
  if (value >= FIRST_ROUNDED) return value.toExponential(14);
  const format = fullFormat.split(';')[0]!.replace(/\[[^\]]*]|[_*]./g, '');
  const code = format.replace(LITERAL, '');
  if (/[dy]/i.test(code) && value >= 0 && value <= LAST_DAY) return dateShown(value, code, countsFrom1904);
  const isPlaces = /0/.test(code) && /^[0#,\s'/-]+$/.test(code);
  return isPlaces && Number.isInteger(value) && value >= 0 ? digitsShown(value, format) : String(value);
}
