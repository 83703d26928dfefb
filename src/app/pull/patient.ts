import { writing } from '../../pipeline/context.js';
import { judgeStudy } from '../../pipeline/judge/study.js';
import { PeerError } from '../../scu/explain.js';
import { SeriesFetch, type Line } from '../../scu/fetch-series.js';
import { findStudies, type RemoteSeries, type RemoteStudy } from '../../scu/find.js';
import { causeOf } from '../../store/errors.js';
import type { Ask, JobSettings, PatientResult, SeriesResult } from '../../store/index/job-types.js';
import type { Node } from '../node.js';
import { adviceOnNotFound, holdingsOf, isFiledSoundly } from './find.js';
import { isAskedFor, isCt, reasonToLeaveOut } from './select.js';

const UNVERIFIED = 'The PACS does not list its images, so completeness is unverified.';
const UNREQUESTED = "The PACS also sent another patient's images, which are held. See `shoulderdb review list`.";

interface Planned {
  study: RemoteStudy;
  fetch: SeriesFetch;
  result: SeriesResult;
}

export const untried = (ipp: string, ...problems: string[]): PatientResult => ({
  ...{ ipp, outcome: 'failed', expected: 0, received: 0 },
  ...{ filed: [], held: 0, problems, series: [] },
});

/** One patient's part of a pull. */
export class PatientPull {
  /** Set where the cause of a failure would fail the next patient too. */
  fatal: string | null = null;
  private readonly plan: Planned[] = [];
  private readonly result: PatientResult;
  private readonly active = new Set<Planned>();

  constructor(
    private readonly node: Node,
    private readonly line: Line,
    private readonly ask: Ask,
    private readonly settings: JobSettings,
  ) {
    this.result = untried(ask.ipp);
  }

  /** Images so far and in all, of the series that are fetched. */
  get counts(): [received: number, expected: number] {
    const wanted = this.plan.filter(({ result }) => ['planned', 'complete', 'incomplete'].includes(result.outcome));
    const received = wanted.map((one) =>
      Math.min(one.result.expected || Infinity, this.active.has(one) ? one.fetch.spooled.size : one.result.received),
    );
    return [
      received.reduce((sum, count) => sum + count, 0),
      wanted.reduce((sum, { result }) => sum + result.expected, 0),
    ];
  }

  /** Never throws: what went wrong is in the result. */
  async run(dryRun: boolean): Promise<PatientResult> {
    const { result, line } = this;
    try {
      const studies = await this.lookUp();
      if (studies.length === 0) return { ...result, outcome: 'not-found', series: this.plan.map((one) => one.result) };
      if (!dryRun) for (const study of studies) await this.pullStudy(study);
    } catch (error) {
      result.problems.push(line.pace.signal.aborted ? 'The pull was interrupted.' : causeOf(error));
      if (!(error instanceof PeerError) || error.nature.general) this.fatal = result.problems.at(-1)!;
      return this.account(true, dryRun);
    }
    return this.account(false, dryRun);
  }

  /** The studies that have something of use. */
  private async lookUp(): Promise<RemoteStudy[]> {
    const { peer, callingAe, pace } = this.line;
    const all = await pace.retrying(() => findStudies(peer, callingAe, this.ask.ipp, pace.signal));
    const asked = all.filter((study) => isAskedFor(this.ask, study));
    for (const study of asked) for (const series of study.series) this.plan.push(await this.planned(study, series));
    const useful = asked.filter((study) =>
      this.plan.some((one) => one.study === study && one.result.outcome !== 'left-out'),
    );
    if (all.length === 0) this.result.problems.push(adviceOnNotFound(peer, this.ask.ipp));
    else if (asked.length === 0)
      this.result.problems.push(`None of the patient's ${all.length} studies has that date or UID.`);
    else if (useful.length === 0) this.result.problems.push('The PACS has the patient, but no CT other than scouts.');
    return useful;
  }

  private async planned(study: RemoteStudy, series: RemoteSeries): Promise<Planned> {
    const { all } = this.settings;
    const fetch = new SeriesFetch(this.line, study, series);
    if (fetch.listed === null && (all || isCt(series))) await fetch.list();
    const { filedAs, stored } = await holdingsOf(this.node.store, study, series.uid);
    // A count that is too low would have the series fetched at every pull.
    if (!all && stored > (fetch.listed ?? Infinity)) await fetch.list();
    const { uid: seriesUid, number, description } = series;
    const result: SeriesResult = {
      ...{ studyUid: study.uid, seriesUid, date: study.date, number, description },
      ...{ outcome: 'planned', expected: fetch.listed ?? 0, received: 0, verified: fetch.listed !== null },
    };
    // More slices than objects means multi-frame objects, of which the count cannot tell whether one is missing.
    const isHere =
      fetch.listed === null ? filedAs.length > 0 : stored === fetch.listed || (fetch.listed === 1 && stored > 1);
    const reason = reasonToLeaveOut(series, fetch.listed);
    if (!all && reason) Object.assign(result, { outcome: 'left-out', reason });
    else if (!all && isHere && (await isFiledSoundly(this.node.store, filedAs))) {
      const count = fetch.listed ?? stored;
      Object.assign(result, {
        outcome: filedAs.length > 0 ? 'already-filed' : 'complete',
        expected: count,
        received: count,
      });
    }
    return { study, fetch, result };
  }

  private async pullStudy(study: RemoteStudy): Promise<void> {
    const { store } = this.node;
    const plan = this.plan.filter((one) => one.study === study && one.result.outcome !== 'left-out');
    const owner = store.processes.ownId;
    store.studies.claim(study.uid, owner, study.ipp, this.ask.wish);
    try {
      for (const { fetch, result } of plan) if (fetch.listed !== null) store.studies.list(result, fetch.listed);
      const queue = plan.filter(({ result }) => result.outcome === 'planned');
      const lane = async (): Promise<void> => {
        for (let next = queue.shift(); next; next = queue.shift()) await this.fetch(next);
      };
      const lanes = await Promise.allSettled(Array.from({ length: this.line.peer.parallel }, lane));
      // What did arrive is judged even so, unless the operator is waiting for the command to end.
      this.line.pace.signal.throwIfAborted();
      await writing(this.node, async (context) => {
        const unrequested = store.instances.studiesWithNewUnrequestedImages();
        if (unrequested.length > 0) this.result.problems.push(UNREQUESTED);
        for (const studyUid of new Set([study.uid, ...unrequested])) await judgeStudy(context, studyUid);
      });
      for (const ended of lanes) if (ended.status === 'rejected') throw ended.reason;
    } finally {
      store.studies.release(study.uid, owner);
    }
  }

  private async fetch(planned: Planned): Promise<void> {
    const { fetch, result } = planned;
    const { studyUid, seriesUid } = result;
    this.node.store.audit.record(this.settings.who, 'pulled', { peer: this.line.peer.name, studyUid, seriesUid });
    this.active.add(planned);
    let isWhole = false;
    try {
      await fetch.run();
      isWhole = fetch.problem === null;
    } finally {
      this.active.delete(planned);
      const { size } = fetch.spooled;
      result.expected = fetch.listed ?? Math.max(fetch.announced, size);
      result.received = Math.min(size, result.expected);
      result.outcome = isWhole ? 'complete' : 'incomplete';
      if (fetch.problem) this.result.problems.push(fetch.problem);
    }
  }

  private async account(brokeOff: boolean, dryRun: boolean): Promise<PatientResult> {
    const { result, node } = this;
    const wanted = this.plan.filter((one) => one.result.outcome !== 'left-out');
    for (const { study, result: series } of wanted) {
      if (series.outcome === 'planned' && !dryRun) series.outcome = 'incomplete';
      if (!series.verified && series.outcome !== 'incomplete') result.problems.push(UNVERIFIED);
      result.expected += series.expected;
      result.received += series.received;
      result.filed.push(
        ...(await holdingsOf(node.store, study, series.seriesUid).catch(() => ({ filedAs: [] }))).filedAs,
      );
    }
    for (const studyUid of new Set(wanted.map(({ study }) => study.uid))) {
      result.held += node.store.stacks.ofStudy(studyUid).filter(({ state }) => state === 'held').length;
    }
    const has = (outcome: SeriesResult['outcome']): boolean => wanted.some((one) => one.result.outcome === outcome);
    if (brokeOff || has('incomplete')) result.outcome = result.received > 0 ? 'incomplete' : 'failed';
    else if (has('planned')) result.outcome = 'planned';
    else
      result.outcome = has('already-filed') && !wanted.some(({ fetch }) => fetch.hasRun) ? 'already-filed' : 'complete';
    return { ...result, problems: [...new Set(result.problems)], series: this.plan.map((one) => one.result) };
  }
}
