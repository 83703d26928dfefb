// RFC 2046 5.1.1, as a stream: an image may be larger than memory, and the common parsers gather each part.

export type Piece = { kind: 'begin' } | { kind: 'bytes'; bytes: Buffer } | { kind: 'end' };

export class MultipartError extends Error {}

const MAX_HEADER_BYTES = 64 * 1024;

/** The boundary that a Content-Type names, or null if it is not multipart. */
export function boundaryOf(contentType: string): string | null {
  if (!/^\s*multipart\//i.test(contentType)) return null;
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^;\s]+))/i.exec(contentType) ?? [];
  return quoted ?? bare ?? null;
}

/** A part gets its `end` only once the delimiter after it has come. Throws if the body stops before its last delimiter. */
export async function* piecesOf(body: AsyncIterable<Buffer>, boundary: string): AsyncGenerator<Piece> {
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
  // The first delimiter needs no line break before it.
  let unread: Buffer = Buffer.from('\r\n');
  let state: 'preamble' | 'headers' | 'part' = 'preamble';
  for await (const chunk of body) {
    unread = Buffer.concat([unread, chunk]);
    for (;;) {
      if (state === 'headers') {
        if (unread.toString('latin1', 0, 2) === '--') return;
        const blank = unread.indexOf('\r\n\r\n');
        if (blank < 0 && unread.length > MAX_HEADER_BYTES) throw new MultipartError('a part whose headers never end');
        if (blank < 0) break;
        [unread, state] = [unread.subarray(blank + 4), 'part'];
        yield { kind: 'begin' };
      }
      const found = unread.indexOf(delimiter);
      const length = found < 0 ? Math.max(0, unread.length - delimiter.length + 1) : found;
      if (state === 'part' && length > 0) yield { kind: 'bytes', bytes: unread.subarray(0, length) };
      unread = unread.subarray(found < 0 ? length : found + delimiter.length);
      if (found < 0) break;
      if (state === 'part') yield { kind: 'end' };
      state = 'headers';
    }
  }
  throw new MultipartError('an answer that is cut off');
}

/** A body that is one part, without delimiters. */
export async function* asOnePart(body: AsyncIterable<Buffer>): AsyncGenerator<Piece> {
  yield { kind: 'begin' };
  for await (const bytes of body) yield { kind: 'bytes', bytes };
  yield { kind: 'end' };
}
