import { getSystemErrorMap } from 'node:util';

/** Nothing can be filed until something outside the node is put right. The images wait in the spool. */
export class BlockedError extends Error {
  override name = 'BlockedError';
}

/** One case's folder cannot be changed. Its series wait, and all others go on. */
export class CaseTrouble extends Error {
  override name = 'CaseTrouble';

  constructor(
    caseIds: string[],
    readonly reason: string,
    advice = 'Close whatever has it open, or make it writable.',
  ) {
    super(`The folder of ${caseIds.join(' or ')} cannot be changed: ${reason}. ${advice}`);
  }
}

export const DAMAGED_INDEX =
  'The index is damaged. Stop `serve`, move the index.sqlite files out of stateDir and run `shoulderdb adopt`, or restore a backup.';

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export const isCorruption = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error));

/** An error in words that may be logged. Node's own messages quote paths, and a tree path holds an IPP. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (isCorruption(error)) return DAMAGED_INDEX;
  const { errno, code, syscall } = error as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) return error.message;
  return `${getSystemErrorMap().get(errno)?.[1] ?? 'system error'} (${code} on ${syscall})`;
}

const isSystemError = (error: unknown): boolean => error instanceof Error && 'syscall' in error;

/** A full disk is no fault of one case. */
const OF_THE_DISK = ['ENOSPC', 'EDQUOT'];

/** Runs work on the folders of these cases. */
export function onCase<T>(caseIds: string[], work: () => Promise<T>): Promise<T> {
  return onTree(() =>
    work().catch((error: unknown) => {
      if (!isSystemError(error) || OF_THE_DISK.includes(errorCode(error))) throw error;
      throw new CaseTrouble(caseIds, causeOf(error));
    }),
  );
}

/** Runs work on the tree. A failure of the file system is no fault of the series, so it blocks instead of holding. */
export async function onTree<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new BlockedError(
      `The tree cannot be written: ${causeOf(error)}. Check that dataDir is mounted, writable and not full.`,
    );
  }
}
