import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { MIB } from '../dicom/limits.js';
import type { Deflate64 } from './deflate64.js';

/** CT shrinks to about a third. These are stated in docs/importing.md. */
export const MAX_ZIP_DEPTH = 4;
const MAX_RATIO = 200;
const ENTRY_ALLOWANCE = 64 * MIB;
const ZIP_ALLOWANCE = 1024 * MIB;
const MAX_ENTRIES = 1_000_000;

const DEFLATE_64 = 9;
const UTF8_FLAG = 0x800;
const WRITE_BYTES = MIB;

export const isZip = (head: Buffer): boolean =>
  ['504b0304', '504b0506', '504b0708'].includes(head.toString('hex', 0, 4));

export const openZip = (file: string): Promise<ZipFile> =>
  yauzl.openPromise(file, { decodeStrings: false, autoClose: false });

/** macOS writes UTF-8 without saying so. What is not UTF-8 is CP437. */
export function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_FLAG : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

/** Why an entry is not unpacked, or null. Its declared size can be trusted, since reading stops there. */
export function objectionTo(entry: Entry): string | null {
  if (yauzl.validateFileName(nameOf(entry)) !== null) return 'Its name leads out of its folder. Ask for another zip.';
  if (entry.isEncrypted()) return 'It is encrypted. Unpack the zip with its password, and import the folder.';
  if (!entry.canDecodeFileData() && entry.compressionMethod !== DEFLATE_64) {
    return `Its compression (method ${entry.compressionMethod}) is not supported. Unpack the zip, and import the folder.`;
  }
  if (entry.uncompressedSize <= Math.max(ENTRY_ALLOWANCE, MAX_RATIO * entry.compressedSize)) return null;
  return `It expands past the limit of ${MAX_RATIO} times its size. If you trust it, unpack the zip and import the folder.`;
}

/** What one zip, with every zip inside it, may still expand to. */
export class Allowance {
  private bytes: number;
  private entries = MAX_ENTRIES;

  constructor(zipBytes: number) {
    this.bytes = Math.max(ZIP_ALLOWANCE, MAX_RATIO * zipBytes);
  }

  spend(bytes: number): void {
    this.bytes -= bytes;
    if (this.bytes < 0) throw new Error(`it expands past the limit of ${MAX_RATIO} times its size`);
    if (--this.entries < 0) throw new Error(`it holds more than the limit of ${MAX_ENTRIES} entries`);
  }
}

/** An entry's bytes. Only the checksum, which yauzl does not check, shows damage among the pixels. */
export async function* contentOf(zip: ZipFile, entry: Entry, deflate64: Deflate64): AsyncGenerator<Buffer> {
  let checksum = 0;
  let batch: Buffer[] = [];
  let bytes = 0;
  const chunks =
    entry.compressionMethod === DEFLATE_64 ? deflate64.read(entry) : await zip.openReadStreamPromise(entry);
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    checksum = crc32(chunk, checksum);
    batch.push(chunk);
    bytes += chunk.length;
    if (bytes < WRITE_BYTES) continue;
    yield Buffer.concat(batch);
    [batch, bytes] = [[], 0];
  }
  yield Buffer.concat(batch);
  if (checksum !== entry.crc32) throw new Error('its checksum in the zip is wrong');
}
