const SPAN = /^(\d\d?)(?:[:h](\d\d)?)?\s*[-–]\s*(\d\d?)(?:[:h](\d\d)?)?$/;
const DAY_MINUTES = 24 * 60;

/** `19:00-06:30` as minutes since midnight, or null if it is no span of time. */
export function parseHours(text: string): [from: number, to: number] | null {
  const [, ...parts] = SPAN.exec(text.trim()) ?? [];
  const [fromHour = NaN, fromMinute = 0, toHour = NaN, toMinute = 0] = parts.map((part) => Number(part ?? 0));
  const [from, to] = [60 * fromHour + fromMinute, 60 * toHour + toMinute];
  return fromMinute < 60 && toMinute < 60 && from < DAY_MINUTES && to <= DAY_MINUTES && from !== to ? [from, to] : null;
}

/** A span that ends before it begins runs over midnight. */
export function isOpen(hours: string | undefined, now: Date): boolean {
  const [from, to] = parseHours(hours ?? '') ?? [0, DAY_MINUTES];
  const minute = 60 * now.getHours() + now.getMinutes();
  return from < to ? minute >= from && minute < to : minute >= from || minute < to;
}
