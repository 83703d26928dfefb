import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';

/** No name and no time. */
const HEAD = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
/** Twice Node's thread pool, so that it has work while the main thread reads. */
const BLOCKS_AHEAD = 8;

const deflate = promisify(deflateRaw);

/** One gzip member, since some readers stop after the first. Its blocks are compressed side by side, as pigz does. */
export async function* gzipped(blocks: AsyncIterable<Uint8Array>, level: number): AsyncGenerator<Uint8Array> {
  const pending: Promise<Buffer>[] = [];
  let [checksum, size] = [0, 0];
  yield HEAD;
  for await (const block of blocks) {
    // With room for all its output, a block needs no turn of the main thread.
    const job = deflate(block, {
      level,
      finishFlush: constants.Z_SYNC_FLUSH,
      chunkSize: block.length + constants.Z_DEFAULT_CHUNK,
    });
    // A failure is thrown when its turn comes, and must not end the process before.
    job.catch(() => undefined);
    pending.push(job);
    checksum = crc32(block, checksum);
    size += block.length;
    if (pending.length >= BLOCKS_AHEAD) yield await pending.shift()!;
  }
  for (const job of pending) yield await job;
  const tail = Buffer.alloc(8);
  tail.writeUInt32LE(checksum, 0);
  tail.writeUInt32LE(size % 2 ** 32, 4);
  yield Buffer.concat([deflateRawSync(Buffer.alloc(0)), tail]);
}
