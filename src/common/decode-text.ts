import { isUtf8 } from 'node:buffer';

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return null;
}

function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  // Streaming avoids a shortcut in Node 20 that reads Windows-1252 as Latin-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** Reads a text file as editors and spreadsheets save it: UTF-8 or UTF-16, marked or not, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Order(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    // One stray byte must not garble the rest of a UTF-8 file, so each run of high bytes is judged by itself.
    text = Buffer.from(bytes)
      .toString('latin1')
      .replace(/^\xef\xbb\xbf/, '')
      .replace(/[\x80-\xff]+/g, decodeRun);
  }
  return text.replace(/\r\n?/g, '\n');
}
