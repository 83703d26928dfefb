import { statfs } from 'node:fs/promises';
import { caseTroubles } from '../../store/case-troubles.js';
import { isSettled } from '../../store/index/job-types.js';
import type { Store } from '../../store/store.js';

export interface Status {
  /** Acknowledged images that are not yet filed, held or set aside. */
  pending: number;
  held: number;
  setAside: number;
  cases: number;
  serving: boolean;
  /** Associations that are bringing images now. */
  arriving: number;
  /** Those that are not finished. */
  pulls: { job: number; state: 'running' | 'queued' | 'resumable'; patients: number; settled: number }[];
  /** Why filing waits, or images are refused. */
  problem: string | null;
  /** Why the series of single cases wait, while all others are filed. */
  caseTroubles: string[];
  /** Why the workbook is behind. */
  workbook: string | null;
  /** Null where the folder is not there. */
  freeBytes: { stateDir: number | null; dataDir: number | null };
}

const freeBytes = (folder: string): Promise<number | null> =>
  statfs(folder).then(
    ({ bavail, bsize }) => bavail * bsize,
    () => null,
  );

export async function status(store: Store): Promise<Status> {
  const { instances, stacks, cases, processes, transfers, settings } = store;
  const free = { stateDir: await freeBytes(store.stateDir), dataDir: await freeBytes(store.dataDir) };
  return {
    pending: instances.countPending(),
    held: stacks.count('held'),
    setAside: stacks.count('set-aside'),
    cases: cases.count(),
    serving: processes.isTaken('serve'),
    arriving: transfers.open().filter(({ owner }) => processes.isAlive(owner)).length,
    pulls: [...store.jobs.inState('queued'), ...store.jobs.inState('open')].map(({ id, running, state, asks }) => ({
      job: id,
      state: running ? 'running' : state === 'queued' ? state : 'resumable',
      patients: asks.length,
      settled: asks.filter(({ result }) => isSettled(result)).length,
    })),
    problem: [settings.get('problem'), store.space.take(0)?.message].filter(Boolean).join(' ') || null,
    caseTroubles: caseTroubles(store),
    workbook: settings.get('bookkeeping'),
    freeBytes: free,
  };
}

export interface OwnerStatus extends Status {
  /** The link, with its token. Null unless `serve` is running. */
  page: string | null;
}

/** For whoever can read stateDir. The API never gives it, so that no script in the page can learn the token. */
export async function ownerStatus(store: Store): Promise<OwnerStatus> {
  const found = await status(store);
  return { ...found, page: found.serving ? await store.pageLink.read() : null };
}
