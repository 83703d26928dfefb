import { setTimeout as sleep } from 'node:timers/promises';
import { Status } from '../dimse/status.js';
import type { Answer, Counts, Session } from '../dimse/types.js';
import type { SeriesKey } from '../store/index/transfers.js';
import type { Store } from '../store/store.js';
import { ASK, nameOf, PeerError } from './explain.js';
import { findImages, type RemoteSeries, type RemoteStudy } from './find.js';
import { explainMove, moveSeries } from './move.js';
import type { Pace } from './pace.js';
import type { Archive } from './peer.js';

const POLL_MS = 25;
const RELEASE_MS = 500;
/** Rounds of fetching what is missing, after the first. */
const MAX_ROUNDS = 3;
/** Beyond this share, asking for the whole series again is kinder to the archive than asking image by image. */
const MOST_BY_INSTANCE = 0.5;

/** How one pull reaches an archive, and how the images get back. */
export interface Line {
  peer: Archive;
  callingAe: string;
  store: Store;
  pace: Pace;
  /** Opens a spool session for a C-GET. Without it, C-MOVE is used. */
  openSession?: () => Pick<Session, 'store' | 'end'>;
  /** Keeps our port open during `work`. */
  listening<T>(work: () => Promise<T>): Promise<T>;
}

/** One series on its way. It is complete when what is in the spool says so, whatever the archive answers. */
export class SeriesFetch {
  /** The archive's count, or its list's length. Null where it gives neither. */
  listed: number | null;
  /** What the archive said that it would send. */
  announced = 0;
  problem: string | null = null;
  hasRun = false;
  private sopUids: string[] | undefined;
  private readonly key: SeriesKey;

  constructor(
    private readonly line: Line,
    private readonly study: RemoteStudy,
    series: RemoteSeries,
  ) {
    this.listed = series.images;
    this.key = { studyUid: study.uid, seriesUid: series.uid };
  }

  get spooled(): Set<string> {
    return this.line.store.instances.sopUids(this.key, this.study.ipp);
  }

  /** Asks for the series' instances, once. An archive that cannot list them is no failure. */
  async list(): Promise<string[]> {
    const { peer, callingAe, pace } = this.line;
    this.sopUids ??= await pace.retrying(() =>
      findImages(peer, callingAe, this.study, this.key.seriesUid, pace.signal).catch(emptyUnlessAway),
    );
    this.listed = Math.max(this.listed ?? 0, this.sopUids.length) || null;
    return this.sopUids;
  }

  /** Throws a PeerError that is general, or the reason for a cancellation. */
  async run(): Promise<void> {
    const { studies } = this.line.store;
    const began = this.line.store.transfers.latestId();
    this.hasRun = true;
    let isWhole = false;
    try {
      isWhole = await this.rounds();
    } finally {
      // However it ended, what is short must not be filed.
      if (this.listed !== null) studies.list(this.key, this.listed);
      else if (this.announced > this.spooled.size) studies.list(this.key, this.announced);
      else if (!isWhole) studies.noteCutOff(this.key, began);
    }
    if (isWhole) this.problem = null;
    else this.problem ??= this.spooled.size > 0 ? this.someMissing() : this.nothingCame();
  }

  /** Whether the series became whole. */
  private async rounds(): Promise<boolean> {
    const { peer, pace, store } = this.line;
    let byInstance = true;
    for (let round = 0; ; round++) {
      const before = this.spooled;
      const missing = before.size > 0 && byInstance ? (await this.list()).filter((uid) => !before.has(uid)) : [];
      if (this.listed !== null) store.studies.list(this.key, this.listed);
      const some = missing.length > 0 && missing.length <= MOST_BY_INSTANCE * (this.listed ?? 0) ? missing : undefined;
      const answer = await this.attempt(some, round);
      if (this.announced > this.spooled.size && this.isWhole()) await this.recount();
      if (this.isWhole()) return true;
      if (answer?.status === Status.MoveDestinationUnknown) throw new PeerError(this.problem!, { general: true });
      if (some && this.spooled.size === before.size) byInstance = false;
      if (!answer || round >= Math.min(peer.retries, this.spooled.size > 0 ? MAX_ROUNDS : 1)) return false;
      await pace.backOff(round);
      if (this.isWhole()) return true;
    }
  }

  /** The archive set out to send more than it had counted: either the count is stale, or it sends some images twice. */
  private async recount(): Promise<void> {
    const earlier = this.sopUids;
    this.sopUids = undefined;
    if ((await this.list()).length > 0) return;
    this.sopUids = earlier ?? [];
    if (this.problem !== null) this.listed = this.announced;
  }

  private someMissing(): string {
    return `${nameOf(this.line.peer)} reported success, but did not send every image that it lists. ${ASK} whether it still holds them all.`;
  }

  private nothingCame(): string {
    const { peer, callingAe, openSession } = this.line;
    const ask = openSession ? 'what it logged' : `which address and port it has for ${callingAe}. Or pull with --get`;
    return `${nameOf(peer)} reported success, but no image arrived. ${ASK} ${ask}.`;
  }

  /** With no figure from the archive, only a retrieval that went well can vouch for a series. */
  private isWhole(): boolean {
    const { spooled } = this;
    const expected = this.listed ?? (this.announced || null);
    if (expected === null) return spooled.size > 0 && this.problem === null;
    return spooled.size >= expected && (this.sopUids ?? []).every((uid) => spooled.has(uid));
  }

  /** Null where no answer came. */
  private async attempt(sopUids: string[] | undefined, round: number): Promise<(Answer & Counts) | null> {
    const { peer, pace } = this.line;
    const lateMs = 1000 * (round === 0 ? peer.lateSeconds : peer.lateSeconds / 4);
    try {
      return await pace.retrying(() =>
        pace.inTurn(() =>
          this.line.openSession
            ? this.get(sopUids, round % 2 === 1)
            : this.line.listening(() => this.move(sopUids, lateMs)),
        ),
      );
    } catch (error) {
      if (!(error instanceof PeerError)) throw error;
      this.problem = error.message;
      if (error.nature.general) throw error;
      return null;
    }
  }

  private async get(sopUids: string[] | undefined, compressedFirst: boolean): Promise<Answer & Counts> {
    const { peer, callingAe, pace, openSession } = this.line;
    const session = openSession!();
    let answer: (Answer & Counts) | undefined;
    try {
      answer = await moveSeries(peer, callingAe, this.study, this.key.seriesUid, {
        sopUids,
        compressedFirst,
        store: session.store,
        signal: pace.signal,
      });
      return this.noted(answer);
    } finally {
      session.end(answer?.status === Status.Success ? 'released' : 'broken');
    }
  }

  private async move(sopUids: string[] | undefined, lateMs: number): Promise<Answer & Counts> {
    const { peer, callingAe, pace } = this.line;
    const lastSeenAt = (): number => Math.max(0, ...this.deliveries().map(({ lastAt }) => lastAt));
    const answer = this.noted(
      await moveSeries(peer, callingAe, this.study, this.key.seriesUid, { sopUids, lastSeenAt, signal: pace.signal }),
    );
    const answeredAt = Date.now();
    const isCounted = this.listed !== null || this.announced > 0;
    for (;;) {
      const isOpen = this.deliveries().some(({ ending }) => ending === null);
      const quietMs = Date.now() - Math.max(answeredAt, lastSeenAt());
      let patienceMs = isOpen ? (peer.timeouts?.moveMs ?? lateMs) : lateMs;
      // An archive may keep its association open for the next series.
      if (isCounted && this.isWhole()) patienceMs = isOpen ? RELEASE_MS : 0;
      else if (this.problem !== null) patienceMs = isOpen ? lateMs : 0;
      if (quietMs >= patienceMs) return answer;
      await sleep(POLL_MS, undefined, { signal: pace.signal });
    }
  }

  private deliveries(): { lastAt: number; ending: string | null }[] {
    return this.line.store.transfers
      .ofStudy(this.key.studyUid)
      .filter(({ seriesUid }) => seriesUid === this.key.seriesUid);
  }

  private noted(answer: Answer & Counts): Answer & Counts {
    const { peer, callingAe, pace, openSession } = this.line;
    pace.signal.throwIfAborted();
    const { completed = 0, failed = 0, warning = 0, remaining = 0 } = answer;
    const ranToTheEnd = answer.status === Status.Success || answer.status === Status.SubOperationsFailed;
    // What an archive had sent when it gave up is not the size of the series.
    if (ranToTheEnd || failed + remaining > 0)
      this.announced = Math.max(this.announced, completed + failed + warning + remaining);
    this.problem = explainMove(answer, peer, callingAe, openSession !== undefined);
    return answer;
  }
}

/** Some archives abort a query at a level that they do not have. Only one that is away is worth waiting for. */
function emptyUnlessAway(error: unknown): string[] {
  if (error instanceof PeerError && !error.nature.general) return [];
  throw error;
}
