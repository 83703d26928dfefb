function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return null;
}

/** Reads a text file as editors and spreadsheets save it: UTF-8 or UTF-16, marked or not, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Order(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a shortcut in Node 20 that reads Windows-1252 as Latin-1.
    text = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
  return text.replace(/\r\n?/g, '\n');
}
