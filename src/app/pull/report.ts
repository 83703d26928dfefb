import { appendFile, lstat, rm, stat, writeFile } from 'node:fs/promises';
import { csvOf } from '../../store/csv.js';
import { causeOf } from '../../store/errors.js';
import type { PatientResult } from '../../store/index/job-types.js';
import { UsageError } from '../errors.js';
import type { FoundPatient } from './find.js';

/** Each series that is short, with how short. */
export function missingOf({ series }: PatientResult, { uids = true } = {}): string[] {
  return series
    .filter(({ outcome }) => outcome === 'incomplete')
    .map(
      ({ date, number, description, received, expected, seriesUid }) =>
        `${date} series ${number ?? '?'} ${description}: ${received} of ${expected > received ? expected : '?'} images${uids ? ` (${seriesUid})` : ''}`,
    );
}

export function reportOf(patients: PatientResult[]): string {
  const rows = patients.map((one) => [
    ...[one.ipp, one.outcome, one.expected, one.received, one.held],
    ...[one.filed.join(' '), missingOf(one).join(' | '), one.problems.join(' ')],
  ]);
  return csvOf([['ipp', 'outcome', 'expected', 'received', 'held', 'filed', 'missing', 'problems'], ...rows]);
}

const PRIVATE = { mode: 0o600 };

async function isSameFile(...files: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(files.map((file) => stat(file, { bigint: true }).catch(() => null)));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

/** Tries a file before the work, so that a wrong path does not cost a night's account. Gives whether it is new. */
async function tryFile(file: string, flag: string): Promise<boolean> {
  const isNew = !(await lstat(file).catch(() => null));
  await appendFile(file, '', PRIVATE).catch((error: unknown) => {
    throw new UsageError(`${file} cannot be written: ${causeOf(error)}. Give ${flag} another path.`);
  });
  if (isNew) await rm(file);
  return isNew;
}

/** A row for each study, as `pull --list` reads it. It holds no name. The writer says what it did, and whether that is all. */
export async function openList(
  file: string,
): Promise<(patients: FoundPatient[]) => Promise<{ said: string; isWhole: boolean }>> {
  if (/\.xlsx?$/i.test(file)) throw new UsageError('--out writes CSV, which Excel opens. End its name with .csv.');
  const isNew = await tryFile(file, '--out');
  return async (patients) => {
    // A row with a study's UID counts as a choice of the person, which no one has made yet.
    const inDoubt = patients.filter(({ studies, advice }) => studies.length > 0 && advice !== undefined);
    const rows = patients
      .filter((patient) => !inDoubt.includes(patient))
      .flatMap(({ studies }) => studies.map(({ ipp, date, description, uid }) => [ipp, date, description, uid]));
    const isKept = rows.length === 0 && !isNew;
    if (!isKept) await writeFile(file, csvOf([['IPP', 'Date', 'Description', 'Study UID'], ...rows]), PRIVATE);
    const done = isKept
      ? `There is nothing to write, so ${file} is left as it was.`
      : `Wrote ${rows.length} row(s) to ${file}.`;
    const left = ` It leaves out ${inDoubt.map(({ ipp }) => ipp).join(', ')}, which two people may share. Pull their studies with --study.`;
    return { said: done + (inDoubt.length > 0 ? left : ''), isWhole: inDoubt.length === 0 };
  };
}

export async function openReport(file: string, list?: string): Promise<(patients: PatientResult[]) => Promise<void>> {
  if (list !== undefined && (await isSameFile(file, list)))
    throw new UsageError('--report would overwrite the list. Give it another name.');
  const isNew = await tryFile(file, '--report');
  return async (patients) => {
    // A --resume with nothing to do must not wipe the account of the pull.
    if (patients.length === 0 && !isNew) return;
    await writeFile(file, reportOf(patients), PRIVATE);
  };
}
