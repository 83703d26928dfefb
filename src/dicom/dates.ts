/** A DA value, or the date of a DT value, as YYYY-MM-DD. Old dotted dates are read too. '' if it is no real day. */
export function isoDate(text: string): string {
  const match = /^(\d{4})([.-]?)(\d\d)\2(\d\d)(?:(?:\d\d){0,3}(?:\.\d+)?(?:[+-]\d{4})?)$/.exec(text.trim());
  if (!match || match[1] === '0000') return '';
  const iso = `${match[1]}-${match[3]}-${match[4]}`;
  // Date rolls 30 February over into March, so the day must survive the round trip.
  const day = new Date(iso);
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(iso) ? iso : '';
}
