import { open } from 'node:fs/promises';

const TAIL_BYTES = 256 * 1024;

/** The whole lines near the end of a file of any size. A file that is not there has none. */
export async function tailOf(file: string): Promise<string[]> {
  const handle = await open(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!handle) return [];
  try {
    const { size } = await handle.stat();
    const position = Math.max(0, size - TAIL_BYTES);
    const { buffer, bytesRead } = await handle.read({ buffer: Buffer.alloc(size - position), position });
    return buffer
      .toString('utf8', 0, bytesRead)
      .split('\n')
      .slice(position > 0 ? 1 : 0, -1);
  } finally {
    await handle.close();
  }
}
