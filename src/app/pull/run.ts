import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy } from '../../common/lists.js';
import { writing } from '../../pipeline/context.js';
import { ippKey } from '../../scase/ipp.js';
import { spoolSession } from '../../scp/session.js';
import type { Line } from '../../scu/exchange.js';
import { openArchive } from '../../scu/open.js';
import { isWeb } from '../../scu/peer.js';
import {
  isSettled,
  type Ask,
  type Job,
  type JobSettings,
  type PatientResult,
  type PlannedPatient,
  type Progress,
} from '../../store/index/job-types.js';
import { recoverSpool } from '../../store/spool/recover.js';
import { peerOf } from '../config/peers.js';
import type { Node } from '../node.js';
import { PatientPull, untried } from './patient.js';
import { BorrowedPort } from './port.js';

const PROGRESS_MS = 250;
const LOCK_POLL_MS = 40;
/** After this many patients in a row of whom nothing arrived, the fault is taken to be in the set-up. */
const MAX_FAILED_IN_A_ROW = 3;

export interface PullResult {
  /** Null in a dry run. */
  job: number | null;
  /** `pull --resume` has something to try. */
  resumable: boolean;
  patients: PatientResult[];
}

export interface PullPlan extends PullResult {
  patients: PlannedPatient[];
}

export interface Watch {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

function lineFor({ config, store, log }: Node, settings: JobSettings, port: BorrowedPort, signal: AbortSignal): Line {
  const peer = peerOf(config, settings.peer);
  const sender = isWeb(peer)
    ? `${peer.name}@${new URL(peer.url).hostname}`
    : `${peer.retrieveAeTitle ?? peer.aeTitle}@${peer.host}`;
  const flagged = {
    ...peer,
    ...(settings.now && { hours: undefined }),
    ...(settings.get !== undefined && { get: settings.get }),
  };
  const callingAe = config.scp.aeTitle;
  setMaxListeners(0, signal);
  return {
    ...{ store, callingAe, archive: openArchive(flagged, callingAe, signal) },
    listening: (work) => port.during(work),
    openInlet: () => spoolSession(store.spool, log, { sender, wish: {}, pulled: true }),
  };
}

/** Goes through the patients who are not settled, and writes each result into its row. */
async function work(
  node: Node,
  { asks, settings }: Pick<Job, 'asks' | 'settings'>,
  dryRun: boolean,
  watch: Watch,
): Promise<PatientResult[]> {
  const { signal = new AbortController().signal, onProgress } = watch;
  const port = new BorrowedPort(node);
  const line = lineFor(node, settings, port, signal);
  const rowsByIpp = groupBy(
    asks.map(({ ask }) => ask),
    ({ ipp }) => ippKey(ipp),
  );
  const queue = asks.filter(({ result }) => !isSettled(result));
  const [begun, todo] = [[] as PatientPull[], queue.length];
  let [done, failedInARow] = [0, 0];
  let stopped: string | null = null;

  const lane = async (): Promise<void> => {
    while (queue.length > 0 && !stopped && !signal.aborted) {
      const row = queue.shift()!;
      const patient = new PatientPull(
        node,
        line,
        row.ask,
        settings,
        rowsByIpp.get(ippKey(row.ask.ipp))!.filter((ask) => ask !== row.ask),
      );
      begun.push(patient);
      const { note } = row.ask.wish;
      row.result = await patient.run(dryRun);
      if (!dryRun) node.store.jobs.setResult(row.id, row.result);
      if (!dryRun && row.ask.wish.note !== note) node.store.jobs.setAsk(row.id, row.ask);
      done++;
      if (!patient.isOwnFault) failedInARow = row.result.outcome === 'failed' ? failedInARow + 1 : 0;
      stopped ??=
        patient.fatal ?? (failedInARow >= MAX_FAILED_IN_A_ROW ? `${failedInARow} patients in a row failed.` : null);
    }
  };
  // Those who failed before go last, so that they cannot keep a resumed job from the others.
  queue.sort((a, b) => Number(a.result !== null) - Number(b.result !== null));
  const timer = setInterval(() => {
    port.offer();
    const counts = begun.map((patient) => patient.counts);
    const [received = 0, known = 0] = [0, 1].map((n) => counts.reduce((sum, pair) => sum + pair[n]!, 0));
    const expected = Math.round((known * todo) / Math.max(1, begun.length));
    onProgress?.({
      patientsDone: asks.length - todo + done,
      patients: asks.length,
      received,
      expected,
      waiting: line.archive.pace.waiting,
    });
  }, PROGRESS_MS);
  try {
    await Promise.all(Array.from({ length: line.archive.peer.parallel }, lane));
  } finally {
    clearInterval(timer);
    await port.close();
  }
  const why = signal.aborted ? 'the pull was interrupted' : 'the pull stopped at an earlier failure';
  return asks.map(({ ask, result }) => result ?? untried(ask.ipp, `Not tried: ${why}.`));
}

/** Another command may write the tree for minutes, and the wait for its lock cannot be interrupted. */
async function recover(node: Node, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted && node.store.processes.isTaken('writer')) await sleep(LOCK_POLL_MS);
  if (!signal?.aborted) await writing(node, () => recoverSpool(node.store, node.log));
}

/** Retrieves each patient's CT, and returns once it is filed, held or set aside. */
export async function runJob(node: Node, id: number, watch: Watch = {}): Promise<PullResult> {
  const { jobs } = node.store;
  if (!jobs.take(id)) throw new Error(`Pull ${id} is running in another process. See \`shoulderdb status\`.`);
  try {
    await recover(node, watch.signal);
    const onProgress = (progress: Progress): void => {
      watch.onProgress?.(progress);
      try {
        jobs.setProgress(id, progress);
      } catch {
        // A full disk fails the images too, which says more.
      }
    };
    const patients = await work(node, jobs.get(id)!, false, { ...watch, onProgress });
    const resumable = !patients.every(isSettled);
    if (!resumable) jobs.setState(id, 'done');
    return { job: id, resumable, patients };
  } finally {
    jobs.leave(id);
  }
}

/** Asks the archive what a pull would fetch, and stores nothing. */
export async function dryRun(node: Node, asks: Ask[], settings: JobSettings, watch: Watch): Promise<PullPlan> {
  const rows = asks.map((ask, id) => ({ id, ask, result: null }));
  const results = await work(node, { asks: rows, settings }, true, watch);
  // The wishes are read only now, since looking a patient up cuts their name from the note.
  const patients = asks.map(({ wish: { side = null, group = null, note }, dates = null }, index) => ({
    ...results[index]!,
    ...{ side, group, dates, note: note || null },
  }));
  return { job: null, resumable: false, patients };
}
