import { groupBy, groupsAlike } from '../../common/lists.js';
import { sum } from '../../common/statistics.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { loggable } from '../../pipeline/anonymise/clean-text.js';
import { readingsOf } from '../../pipeline/anonymise/dates.js';
import { NOBODY } from '../../pipeline/anonymise/identifiers.js';
import { cleanNote } from '../../pipeline/anonymise/note.js';
import { writing } from '../../pipeline/context.js';
import { judgeStudy } from '../../pipeline/judge/study.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Search } from '../../scu/archive.js';
import type { Line } from '../../scu/exchange.js';
import { PeerError } from '../../scu/explain.js';
import { StudyFetch } from '../../scu/fetch-study.js';
import { listSeries, listStudies, type RemoteStudy } from '../../scu/find.js';
import { causeOf } from '../../store/errors.js';
import type { Ask, JobSettings, PatientResult, SeriesResult } from '../../store/index/job-types.js';
import type { Node } from '../node.js';
import { holdingsOf } from './holdings.js';
import { rememberPull } from './last-pull.js';
import { adviceOnNotFound, namesDifferFor, strangersAmong, twoPeople } from './people.js';
import { isDescribed } from './select.js';
import { isVerified, planSeries, shortfallOfStudy, type Planned } from './series-plan.js';

const UNVERIFIED =
  'The PACS gives no sound count of a series, so completeness is unverified. `pull --all` would fetch it again.';
const UNREQUESTED = "The PACS also sent another patient's images, which are held. See `shoulderdb review list`.";
const HELD_AS_SHORT =
  'A series is held as incomplete, though the PACS reported no fault. See why in `shoulderdb review list`. Pull again, or accept it if it is whole.';

export const untried = (ipp: string, ...problems: string[]): PatientResult => ({
  ...{ ipp, outcome: 'failed', expected: 0, received: 0 },
  ...{ filed: [], held: 0, problems, series: [] },
});

/** One patient's part of a pull. */
export class PatientPull {
  /** Set where the cause of a failure would fail the next patient too. */
  fatal: string | null = null;
  /** What went wrong lies in this patient's records, and says nothing of the set-up. */
  isOwnFault = false;
  private readonly plan: Planned[] = [];
  private readonly result: PatientResult;
  /** Some of what was asked for could not be read, or cannot be trusted. */
  private isShort = false;
  private active: StudyFetch | null = null;

  constructor(
    private readonly node: Node,
    private readonly line: Line,
    private readonly ask: Ask,
    private readonly settings: JobSettings,
    /** The job's other rows for this IPP. */
    private readonly siblings: Ask[],
  ) {
    this.result = untried(ask.ipp);
  }

  /** Images so far and in all, of the series that are fetched. */
  get counts(): [received: number, expected: number] {
    const wanted = this.plan.filter(({ result }) => ['planned', 'complete', 'incomplete'].includes(result.outcome));
    const soFar = ({ fetch, result }: Planned): number =>
      fetch === this.active ? this.node.store.instances.sopUids(result, fetch.study.ipp).size : result.received;
    return [
      sum(wanted.map((one) => Math.min(one.result.expected || Infinity, soFar(one)))),
      sum(wanted.map(({ result }) => result.expected)),
    ];
  }

  /** Never throws: what went wrong is in the result. */
  async run(dryRun: boolean): Promise<PatientResult> {
    try {
      await this.lookUp();
      if (!dryRun) await this.pull();
      for (const series of dryRun ? [] : groupBy(this.plan, ({ fetch }) => fetch).values()) {
        const shortfall = shortfallOfStudy(series);
        if (shortfall) this.fallShort(shortfall);
      }
    } catch (error) {
      this.fallShort(this.line.archive.pace.signal.aborted ? 'The pull was interrupted.' : causeOf(error), false);
      if (!(error instanceof PeerError) || error.nature.general) this.fatal = this.result.problems.at(-1)!;
    }
    return this.account(dryRun);
  }

  private get wanted(): Planned[] {
    return this.plan.filter(({ result }) => result.outcome !== 'left-out');
  }

  private fallShort(problem: string, isOwnFault = true): void {
    this.result.problems.push(problem);
    [this.isShort, this.isOwnFault] = [true, isOwnFault];
  }

  private async lookUp(): Promise<void> {
    const { archive } = this.line;
    const { ipp, dates, studyUid, description } = this.ask;
    const { problems } = this.result;
    const studies = await archive.searching(async (search): Promise<RemoteStudy[]> => {
      const listing = await listStudies(archive, search, { ipp, dates, studyUid });
      listing.problems.forEach((problem) => this.fallShort(problem));
      problems.push(...listing.notices);
      // Whoever names one study alone has chosen the person.
      const compared = studyUid !== undefined && this.siblings.length === 0 ? [] : [...listing.studies];
      for (const sibling of this.siblings) compared.push(...(await this.studiesOf(search, sibling)));
      const doubt = twoPeople(archive.peer, compared, await namesDifferFor(this.node.store, ipp));
      if (doubt) return (this.fallShort(doubt), []);
      const all = [...new Map(listing.studies.map((study) => [study.uid, study])).values()];
      const described = all.filter((study) => isDescribed(study, description));
      if (all.length === 0 && !this.isShort)
        problems.push(adviceOnNotFound(archive.peer, ipp, listing.others, (dates ?? studyUid) !== undefined));
      if (all.length > 0 && described.length === 0)
        problems.push(`None of the patient's ${all.length} studies has that description.`);
      for (const study of described) await listSeries(archive, search, study);
      return described;
    });
    this.cleanNote(studies);
    for (const study of studies) {
      if (study.problem) this.fallShort(study.problem);
      const fetch = new StudyFetch(this.line, study);
      for (const part of fetch.parts) this.plan.push(await planSeries(this.node, fetch, part, this.settings.all));
    }
    if (studies.length > 0 && this.wanted.length === 0 && !this.isShort)
      problems.push('The PACS has the patient, but no CT other than scouts. `pull --all` fetches those too.');
  }

  /** The note is kept with the pull, and only now is it known whose name and birth date it might hold. */
  private cleanNote(studies: RemoteStudy[]): void {
    const { wish } = this.ask;
    if (!wish.note) return;
    const names = studies.map(({ patientName }) => patientName);
    const birthDates = studies.flatMap(({ birthDate }) => readingsOf(birthDate.replaceAll('-', '')));
    const { note, notices } = cleanNote(wish.note, { ...NOBODY, names, birthDates });
    this.ask.wish = { ...wish, note };
    this.result.problems.push(...notices);
  }

  /** What fails here fails that row too, and is told there. */
  private async studiesOf(search: Search, { ipp, dates, studyUid }: Ask): Promise<RemoteStudy[]> {
    try {
      return (await listStudies(this.line.archive, search, { ipp, dates, studyUid })).studies;
    } catch (error) {
      if (error instanceof PeerError && !error.nature.general) return [];
      throw error;
    }
  }

  /** All of the patient's studies are fetched before any is filed, so that their images can be compared. */
  private async pull(): Promise<void> {
    const { studies, processes } = this.node.store;
    const fetches = [...new Set(this.wanted.map(({ fetch }) => fetch))];
    const begun: RemoteStudy[] = [];
    let failure: { error: unknown } | undefined;
    try {
      try {
        for (const fetch of fetches) {
          studies.claim(fetch.study.uid, processes.ownId, fetch.study.ipp, this.ask.wish);
          begun.push(fetch.study);
          await this.fetchStudy(fetch);
        }
      } catch (error) {
        failure = { error };
      }
      await this.markStrangers(begun);
      // What did arrive is judged even so, unless the operator is waiting for the command to end.
      this.line.archive.pace.signal.throwIfAborted();
      if (begun.length > 0) await this.judge(begun);
      if (failure) throw failure.error;
    } finally {
      for (const { uid } of begun) studies.release(uid, processes.ownId);
      const tried = this.wanted.filter(
        ({ fetch, result }) => begun.includes(fetch.study) && result.outcome !== 'already-filed',
      );
      await rememberPull(
        this.node.store,
        tried.map(({ part }) => part),
      );
    }
  }

  private async fetchStudy(fetch: StudyFetch): Promise<void> {
    const { store } = this.node;
    const due = this.wanted.filter((one) => one.fetch === fetch && one.result.outcome !== 'already-filed');
    const { description } = this.ask;
    for (const { studyUid, seriesUid, outcome } of due.map(({ result }) => result)) {
      if (outcome === 'planned')
        store.audit.record(this.settings.who, 'pulled', {
          peer: this.line.archive.peer.name,
          studyUid,
          seriesUid,
          description: description && loggable(description),
        });
    }
    this.active = fetch;
    try {
      await fetch.run(due.map(({ part }) => part));
      for (const { part } of due) if (!part.tally.isWhole) this.result.problems.push(fetch.problemOf(part));
    } finally {
      this.active = null;
      for (const { part, result } of due) {
        const { isWhole, expected, stored } = part.tally;
        Object.assign(result, {
          outcome: isWhole ? 'complete' : 'incomplete',
          ...{ expected: Math.max(expected, stored.images), received: stored.images, verified: isVerified(part) },
        });
      }
      if (due.some(({ part }) => part.plan.isGivenUp && part.problem)) this.isOwnFault = true;
    }
  }

  /** What may be another person's counts as not asked for, and so is held. */
  private async markStrangers(begun: RemoteStudy[]): Promise<void> {
    const { instances, studies, transfers, spool } = this.node.store;
    const open = begun.flatMap(({ uid }) => transfers.ofStudy(uid)).filter(({ ending }) => ending === null);
    for (const { transferId } of open) studies.noteUnrequested(transfers.ofTransfer(transferId));
    const own = begun.flatMap(({ uid }) => instances.ofStudy(uid)).filter(({ ipp }) => sameIpp(ipp, this.ask.ipp));
    const people = [];
    for (const [first] of groupsAlike(own, (one) => [one.seriesUid, one.birthDate, one.sex, one.issuer])) {
      const header = await readDicom(spool.pathOf(first!.file)).then(headerOf, () => null);
      people.push({ ...first!, patientName: header?.patient.name });
    }
    const differ = await namesDifferFor(this.node.store, this.ask.ipp);
    const doubt = strangersAmong(this.line.archive.peer, begun, people, differ);
    if (!doubt) return;
    instances.markUnrequested(
      own.map(({ id }) => id),
      true,
    );
    this.fallShort(doubt);
  }

  private judge(begun: RemoteStudy[]): Promise<void> {
    const { instances } = this.node.store;
    return writing(this.node, async (context) => {
      const unrequested = instances.studiesWithNewUnrequestedImages();
      if (unrequested.length > 0 && !this.isOwnFault) this.result.problems.push(UNREQUESTED);
      for (const studyUid of new Set([...begun.map(({ uid }) => uid), ...unrequested]))
        await judgeStudy(context, studyUid);
    });
  }

  private async account(dryRun: boolean): Promise<PatientResult> {
    const { result, node, wanted } = this;
    for (const { fetch, part, result: series } of wanted) {
      if (series.outcome === 'planned' && !dryRun) series.outcome = 'incomplete';
      if (series.outcome === 'complete' && !this.isShort && fetch.isHeldAsShort(part)) {
        series.outcome = 'incomplete';
        result.problems.push(HELD_AS_SHORT);
      }
      if (!series.verified && series.outcome !== 'incomplete') result.problems.push(UNVERIFIED);
      result.expected += series.expected;
      result.received += series.received;
      result.filed.push(
        ...(await holdingsOf(node.store, fetch.study, series.seriesUid).catch(() => ({ filedAs: [] }))).filedAs,
      );
    }
    for (const studyUid of new Set(wanted.map(({ fetch }) => fetch.study.uid))) {
      result.held += node.store.stacks.ofStudy(studyUid).filter(({ state }) => state === 'held').length;
    }
    const has = (outcome: SeriesResult['outcome']): boolean => wanted.some((one) => one.result.outcome === outcome);
    if (this.isShort || has('incomplete')) result.outcome = result.received > 0 ? 'incomplete' : 'failed';
    else if (wanted.length === 0) result.outcome = 'not-found';
    else if (has('planned')) result.outcome = 'planned';
    else
      result.outcome =
        has('already-filed') && !wanted.some(({ part }) => part.plan.wasAsked) ? 'already-filed' : 'complete';
    return { ...result, problems: [...new Set(result.problems)], series: this.plan.map((one) => one.result) };
  }
}
