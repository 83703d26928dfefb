import type { Ask, JobHead, PatientResult, Progress } from '../../store/index/job-types.js';
import { peerOf } from '../config/peers.js';
import { NotFoundError, UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { asksOf, createJob, cutFromNotes, type PullRequest } from './jobs.js';
import { untried } from './patient.js';
import { missingOf, reportOf } from './report.js';

export type { Ask, Progress };

const RECENT = 15;

export interface PullEntry {
  id: number;
  at: number;
  who: string;
  peer: string | undefined;
  /** `command` is running in a terminal. `unfinished` was cancelled, or has patients who failed. */
  state: 'queued' | 'running' | 'stopping' | 'command' | 'unfinished' | 'done';
  patients: number;
  progress: Progress | null;
}

export interface PullList {
  peers: string[];
  pulls: PullEntry[];
}

export interface PulledPatient {
  ask: Ask;
  /** Null until tried. */
  result: (Omit<PatientResult, 'series'> & { missing: string[] }) | null;
}

function stateOf({ state, running, ours }: JobHead): PullEntry['state'] {
  if (state === 'done') return 'done';
  if (!running) return state === 'queued' ? state : 'unfinished';
  if (!ours) return 'command';
  return state === 'queued' ? 'running' : 'stopping';
}

function entryOf(head: JobHead): PullEntry {
  const { id, at, settings, patients, progress } = head;
  return { id, at, who: settings.who, peer: settings.peer, state: stateOf(head), patients, progress };
}

function headOf({ store }: Node, id: number): JobHead {
  const head = store.jobs.head(id);
  if (!head) throw new NotFoundError('There is no such pull. Pulls are forgotten after 90 days.');
  return head;
}

export function listPulls({ config, store }: Node): PullList {
  return { peers: Object.keys(config.peers), pulls: store.jobs.latest(RECENT).map(entryOf) };
}

export function patientsOfPull(node: Node, id: number): PulledPatient[] {
  return node.store.jobs.get(headOf(node, id).id)!.asks.map(({ ask, result }) => ({
    ask,
    result: result && { ...result, series: undefined, missing: missingOf(result, { uids: false }) },
  }));
}

/** As `pull --report` writes it. */
export const reportOfPull = (node: Node, id: number): string =>
  reportOf(
    node.store.jobs
      .get(headOf(node, id).id)!
      .asks.map(({ ask, result }) => result ?? untried(ask.ipp, 'Not tried yet.')),
  );

/** For `serve` to run. */
export async function queuePull(
  node: Node,
  request: PullRequest,
  who: string,
): Promise<PullEntry & { notices: string[] }> {
  const id = createJob(node, await asksOf(node, request), { who, peer: request.peer }, 'queued');
  return { ...entryOf(headOf(node, id)), notices: cutFromNotes(request) };
}

/** What has arrived is kept. */
export function cancelPull(node: Node, id: number): PullEntry {
  const head = headOf(node, id);
  if (stateOf(head) === 'command')
    throw new UsageError(`Pull ${id} is running in a terminal. Stop it there, with Ctrl+C.`);
  if (head.state === 'queued') node.store.jobs.setState(id, 'open');
  return entryOf(headOf(node, id));
}

/** Queues the patients who are not settled again, in the name of `who`. */
export function retryPull(node: Node, id: number, who: string): PullEntry {
  const head = headOf(node, id);
  if (head.state === 'done') throw new UsageError(`Pull ${id} has nothing left to try. Start a new pull.`);
  if (stateOf(head) === 'command') throw new UsageError(`Pull ${id} is running in a terminal. Wait until it ends.`);
  if (head.state === 'open') {
    peerOf(node.config, head.settings.peer);
    node.store.jobs.setSettings(id, { ...head.settings, who });
    node.store.jobs.setState(id, 'queued');
  }
  return entryOf(headOf(node, id));
}
