import { timeoutsOf } from '../../dimse/client/connection.js';
import {
  reportOf,
  type Archive,
  type Habits,
  type Inlet,
  type Reception,
  type Report,
  type Search,
  type Wanted,
  endingOf,
} from '../archive.js';
import { ASK, nameOf, quoteOf } from '../explain.js';
import type { Pace } from '../pace.js';
import type { Manners, WebPeer } from '../peer.js';
import { brokenOff, get, refusalIn, Silence } from './http.js';
import { storeParts, type Stored } from './retrieve.js';
import { search, type WebHabits } from './search.js';

/** Without a transfer syntax, this asks for Explicit VR Little Endian (PS3.18 8.7.3.5.2). */
const DICOM = 'multipart/related; type="application/dicom"';
const AS_IT_IS = `${DICOM}; transfer-syntax=*`;
const NOT_ACCEPTABLE = [400, 406, 415];
/** In a Warning header, which may also be about the request alone. */
const SHORTFALL = /\b(instances?|images?|objects?)\b|missing|incomplete|partial|fail/i;
const NO_SUCH_SERVICE = [400, 405, 501];

/** An archive that is asked by QIDO-RS, and sends by WADO-RS. */
export class WebArchive implements Archive {
  readonly habits: Habits & WebHabits = { mostStudies: 0 };
  readonly needsPort = false;
  private accept = AS_IT_IS;

  constructor(
    readonly peer: WebPeer & Manners,
    readonly pace: Pace,
  ) {}

  searching<T>(work: (search: Search) => Promise<T>): Promise<T> {
    return work((query) => search(this.peer, this.pace, query, this.habits));
  }

  /** A Retrieve URL in an answer is not followed: archives behind a proxy give their inner address. */
  async retrieve({ study, seriesUid, sopUids }: Wanted, reception: Reception): Promise<Report> {
    const path = ['studies', study.uid, ...(seriesUid === undefined ? [] : ['series', seriesUid])];
    const inlet = reception.openInlet();
    let report: Report | undefined;
    try {
      let answered = 0;
      for (const each of sopUids?.map((uid) => [...path, 'instances', uid]) ?? [path]) {
        report = await this.fetch(each, inlet, reception.signal);
        if (report.end !== 'done') break;
        answered++;
      }
      return sopUids && answered > 0 ? reportOf('done', { total: answered, answered }) : report!;
    } finally {
      inlet.end(endingOf(report));
    }
  }

  private async fetch(path: string[], inlet: Inlet, signal: AbortSignal): Promise<Report> {
    const { peer, pace } = this;
    const silenceMs = timeoutsOf(peer).moveMs;
    const count: Stored = { stored: 0, failed: 0 };
    try {
      let response = await get(peer, pace, { path, accept: this.accept, silenceMs, signal });
      if (this.accept === AS_IT_IS && NOT_ACCEPTABLE.includes(response.statusCode!)) {
        response.destroy();
        response = await get(peer, pace, { path, accept: DICOM, silenceMs, signal });
        if (response.statusCode === 200) this.accept = DICOM;
      }
      const status = response.statusCode!;
      if (status !== 200 && status !== 206) {
        const refusal = await refusalIn(response, peer, pace, 'retrieval');
        if (refusal.nature.general) throw refusal;
        const end = refusal.nature.busy ? 'busy' : NO_SUCH_SERVICE.includes(status) ? 'refused' : 'failed';
        return reportOf(end, { failed: Number(end === 'failed'), explain: () => refusal.message });
      }
      await storeParts(response, inlet, count);
      return this.reportOn(status, count, response.headers.warning);
    } catch (error) {
      const failure = brokenOff(error, peer, pace, 'retrieval', silenceMs);
      if (failure.nature.general) throw failure;
      return reportOf(error instanceof Silence ? 'stalled' : 'broken', {
        failed: count.failed,
        explain: () => failure.message,
      });
    }
  }

  /** 206 says that some of the images are left out, and not how many. */
  private reportOn(status: number, { stored, failed }: Stored, warning = ''): Report {
    const total = stored + failed;
    if (status === 200 && failed === 0 && !SHORTFALL.test(warning)) return reportOf('done', { total });
    const what =
      failed > 0
        ? `sent ${failed} object(s) that could not be stored. See the log.`
        : `sent only some of the images (HTTP ${status}).`;
    return reportOf('partial', {
      total,
      failed,
      explain: () => `${nameOf(this.peer)} ${what} ${ASK} what it logged.${quoteOf(this.peer, warning)}`,
    });
  }
}
