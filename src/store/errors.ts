import { getSystemErrorMap } from 'node:util';

/** Nothing can be filed until something outside the node is put right. The images wait in the spool. */
export class BlockedError extends Error {
  override name = 'BlockedError';
}

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** An error in words that may be logged. Node's own messages quote paths, and a tree path holds an IPP. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno, code, syscall } = error as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) return error.message;
  return `${getSystemErrorMap().get(errno)?.[1] ?? 'system error'} (${code} on ${syscall})`;
}

/** Runs work on the tree. A failure of the file system is no fault of the series, so it blocks instead of holding. */
export async function onTree<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new BlockedError(
      `The tree cannot be written: ${causeOf(error)}. Check that dataDir is mounted, writable and not full.`,
    );
  }
}
