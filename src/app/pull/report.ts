import { appendFile, lstat, rm, stat, writeFile } from 'node:fs/promises';
import { csvOf } from '../../store/csv.js';
import { causeOf } from '../../store/errors.js';
import type { PatientResult } from '../../store/index/job-types.js';
import { UsageError } from '../errors.js';

/** Each series that is short, with how short. */
export function missingOf({ series }: PatientResult, { uids = true } = {}): string[] {
  return series
    .filter(({ outcome }) => outcome === 'incomplete')
    .map(
      ({ date, number, description, received, expected, seriesUid }) =>
        `${date} series ${number ?? '?'} ${description}: ${received} of ${expected || '?'} images${uids ? ` (${seriesUid})` : ''}`,
    );
}

const PRIVATE = { mode: 0o600 };

async function isSameFile(...files: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(files.map((file) => stat(file, { bigint: true }).catch(() => null)));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

/** Tries the file before the pull, so that a wrong path does not cost a night's account. */
export async function openReport(file: string, list?: string): Promise<(patients: PatientResult[]) => Promise<void>> {
  if (list !== undefined && (await isSameFile(file, list)))
    throw new UsageError('--report would overwrite the list. Give it another name.');
  const isNew = !(await lstat(file).catch(() => null));
  await appendFile(file, '', PRIVATE).catch((error: unknown) => {
    throw new UsageError(`${file} cannot be written: ${causeOf(error)}. Give --report another path.`);
  });
  if (isNew) await rm(file);
  return async (patients) => {
    // A --resume with nothing to do must not wipe the account of the pull.
    if (patients.length === 0 && !isNew) return;
    const rows = patients.map((one) => [
      one.ipp,
      one.outcome,
      one.expected,
      one.received,
      one.held,
      one.filed.join(' '),
      missingOf(one).join(' | '),
      one.problems.join(' '),
    ]);
    await writeFile(
      file,
      csvOf([['ipp', 'outcome', 'expected', 'received', 'held', 'filed', 'missing', 'problems'], ...rows]),
      PRIVATE,
    );
  };
}
