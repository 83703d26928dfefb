// One request, and the wait for its images.
import { setTimeout as sleep } from 'node:timers/promises';
import { timeoutsOf } from '../dimse/client/connection.js';
import type { Instance } from '../store/index/instances.js';
import { rejectedSince, type Rejected } from '../store/rejections.js';
import type { Store } from '../store/store.js';
import type { Archive, Inlet, Report, Wanted } from './archive.js';
import type { Arrivals } from './arrivals.js';

const POLL_MS = 25;
/** For the sender's release, or for the next of the images that follow an answer. */
const LINGER_MS = 500;

/** How one pull reaches an archive, and how the images get back. */
export interface Line {
  archive: Archive;
  callingAe: string;
  store: Store;
  openInlet(): Inlet;
  /** Keeps our port open during `work`. */
  listening<T>(work: () => Promise<T>): Promise<T>;
}

export interface Outcome {
  report: Report;
  came: Instance[];
  /** Whom our port turned away meanwhile. */
  rejected: Rejected | null;
}

export interface Awaited {
  /** The one series to look out for, where others of its study are being fetched beside it. */
  seriesUid?: string;
  /** Whether these are all the images that were asked for, as far as is known. */
  isAllIn(came: Instance[], report: Report): boolean;
}

export function exchange(line: Line, arrivals: Arrivals, wanted: Wanted, awaited: Awaited): Promise<Outcome> {
  const { archive, store } = line;
  const { pace, peer } = archive;
  const { seriesUid } = awaited;

  async function run(): Promise<Outcome> {
    const [mark, began] = [store.transfers.latestId(), Date.now()];
    const report = await archive.retrieve(wanted, {
      openInlet: () => line.openInlet(),
      lastSeenAt: () => arrivals.traffic(seriesUid).lastAt,
    });
    const answeredAt = Date.now();
    const lateMs = 1000 * peer.lateSeconds;
    for (;;) {
      const { lastAt, isOpen } = arrivals.traffic(seriesUid);
      const came = arrivals.since(mark, seriesUid);
      const rejected = archive.needsPort ? rejectedSince(store, began) : null;
      const isDue = came.length < report.total - report.failed;
      let patienceMs = isOpen || ['done', 'partial', 'broken'].includes(report.end) ? lateMs : 0;
      // An archive may keep its association open for the next series, or while it recalls the rest of this one.
      if (!isDue && (report.failed > 0 || awaited.isAllIn(came, report)))
        patienceMs = isOpen || lastAt > answeredAt ? LINGER_MS : 0;
      else if (isOpen && lastAt >= began && report.end === 'done' && (isDue || report.total === 0))
        patienceMs = timeoutsOf(peer).moveMs;
      if (!archive.needsPort || Date.now() - Math.max(answeredAt, lastAt) >= patienceMs)
        return { report, came, rejected };
      await sleep(POLL_MS, undefined, { signal: pace.signal });
    }
  }
  return pace.retrying(() => pace.inTurn(() => (archive.needsPort ? line.listening(run) : run())));
}
