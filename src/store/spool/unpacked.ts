import { open, rm } from 'node:fs/promises';
import { randomName } from '../durable.js';
import { BlockedError, causeOf } from '../errors.js';
import type { Store } from '../store.js';
import { PARTIAL } from './incoming.js';

export function spoolFailure(error: unknown): never {
  throw new BlockedError(`The spool cannot be written: ${causeOf(error)}. Check the disk under stateDir.`);
}

/**
 * Lends a private file for bytes that may hold identity. It is named as a partial file of the spool, so recovery
 * deletes it if the process dies. `fill` keeps what came before its source failed.
 */
export async function withUnpacked(
  { spool, processes }: Store,
  work: (file: string, fill: (chunks: AsyncIterable<Buffer>) => Promise<void>) => Promise<void>,
): Promise<void> {
  const file = spool.pathOf(`${processes.ownId}-unpacked-${randomName()}${PARTIAL}`);
  const handle = await open(file, 'wx', 0o600).catch(spoolFailure);
  try {
    await work(file, async (chunks) => {
      for await (const chunk of chunks) await handle.appendFile(chunk).catch(spoolFailure);
    });
  } finally {
    await handle.close();
    await rm(file, { force: true });
  }
}
