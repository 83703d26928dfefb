// A seal stands in a spooled file's preamble, which readers ignore: a mark, then the length and CRC-32 of the rest.
import { readFile, stat } from 'node:fs/promises';
import { crc32 } from 'node:zlib';

const MARK = Buffer.from('shoulderdb seal1');
const SEAL_BYTES = MARK.length + 8;
/** Only what is written in one go is sealed. */
const MAX_SEALED_BYTES = 4 << 20;

function sealOf(parts: Buffer[]): Buffer {
  const rest = parts.map((part, index) => (index === 0 ? part.subarray(SEAL_BYTES) : part));
  const bytes = Buffer.concat([MARK], SEAL_BYTES);
  bytes.writeUInt32LE(
    rest.reduce((sum, { length }) => sum + length, 0),
    MARK.length,
  );
  bytes.writeUInt32LE(
    rest.reduce((crc, part) => crc32(part, crc), 0),
    MARK.length + 4,
  );
  return bytes;
}

/** In place. The first part begins with the preamble. */
export function seal(parts: Buffer[]): void {
  sealOf(parts).copy(parts[0]!);
}

export async function isSealed(file: string): Promise<boolean> {
  if ((await stat(file)).size > MAX_SEALED_BYTES) return false;
  const bytes = await readFile(file);
  return sealOf([bytes]).equals(bytes.subarray(0, SEAL_BYTES));
}
