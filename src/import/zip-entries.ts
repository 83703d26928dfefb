import { stat } from 'node:fs/promises';
import { Deflate64 } from './deflate64.js';
import { Allowance, contentOf, MAX_ZIP_DEPTH, nameOf, objectionTo, openZip } from './zip.js';

/** Where a file lies among zips. */
export interface Nesting {
  /** The file's path, in which a zip counts as a folder. */
  name: string;
  /** How many zips it is in. */
  depth: number;
  allowance?: Allowance;
}

export interface ZipEntry extends Nesting {
  bytes: number;
  /** Why it is not to be unpacked, or null. */
  objection: string | null;
  content(): AsyncIterable<Buffer>;
}

/** The files of a zip, within the limits on nesting and size. Each must be read before the next is asked for. */
export async function* entriesOfZip(
  file: string,
  { name, depth, allowance }: Nesting,
  onCount?: (entries: number) => void,
): AsyncGenerator<ZipEntry> {
  if (depth >= MAX_ZIP_DEPTH) throw new Error(`zips are nested past the limit of ${MAX_ZIP_DEPTH}`);
  allowance ??= new Allowance((await stat(file)).size);
  const zip = await openZip(file);
  try {
    const deflate64 = new Deflate64(file);
    onCount?.(zip.entryCount);
    for await (const entry of zip.eachEntry()) {
      const [bytes, objection] = [entry.uncompressedSize, objectionTo(entry)];
      const place = { name: `${name}/${nameOf(entry)}`, depth: depth + 1, allowance };
      allowance.spend(objection ? 0 : bytes);
      if (place.name.endsWith('/') && bytes === 0) onCount?.(-1);
      else yield { ...place, bytes, objection, content: () => contentOf(zip, entry, deflate64) };
    }
  } finally {
    zip.close();
  }
}
