/** The tag (0020,000E) and a length: implicit or explicit little endian, or explicit big endian. */
const SERIES_UID = /(?: \0\x0e\0(?:UI[^]\0|[^]\0\0\0)|\0 \0\x0eUI\0[^])(?=\d+\.)/g; // eslint-disable-line no-control-regex

/** The Series Instance UIDs in the first bytes of a dataset that cannot be parsed. One that is cut off is left out. */
export function seriesInHead(head: Buffer): string[] {
  const text = head.toString('latin1');
  const uids = [...text.matchAll(SERIES_UID)].flatMap(({ 0: found, index }) => {
    const length = found.charCodeAt(found.startsWith('\0') ? 7 : found.startsWith('UI', 4) ? 6 : 4);
    const value = text.slice(index + found.length, index + found.length + length);
    return value.length === length ? (/^[\d.]{1,64}(?=[\0 ]?$)/.exec(value)?.[0] ?? []) : [];
  });
  return [...new Set(uids)].slice(0, 16);
}
