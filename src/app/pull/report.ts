import { open } from 'node:fs/promises';
import { csvOf } from '../../store/csv.js';
import { causeOf } from '../../store/errors.js';
import type { PatientResult } from '../../store/index/jobs.js';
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

/** Opens the file before the pull, so that a wrong path does not cost a night's account. */
export async function openReport(file: string): Promise<(patients: PatientResult[]) => Promise<void>> {
  const handle = await open(file, 'a', 0o600).catch((error: unknown) => {
    throw new UsageError(`${file} cannot be written: ${causeOf(error)}. Give --report another path.`);
  });
  return async (patients) => {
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
    await handle.truncate();
    await handle.writeFile(
      csvOf([['ipp', 'outcome', 'expected', 'received', 'held', 'filed', 'missing', 'problems'], ...rows]),
    );
    await handle.close();
  };
}
