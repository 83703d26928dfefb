import { setTimeout as sleep } from 'node:timers/promises';
import { caseTroubles } from '../store/case-troubles.js';
import { BlockedError, CaseTrouble, causeOf } from '../store/errors.js';
import { needsRecovery, recoverSpool } from '../store/spool/recover.js';
import { queuedWorkbookEdits } from '../store/workbook/queue.js';
import { writing, type Pipeline } from './context.js';
import { judgeStudy } from './judge/study.js';
import { expireSetAside } from './review/expire.js';

const POLL_MS = 100;
const RETRY_MS = 3000;
const HOUSEKEEPING_MS = 3_600_000;

/** Finishes what the spool holds, then judges each study once it has been quiet for `settleSeconds`. */
export class Settler {
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  /** Studies that could not be judged, and when to try again. The others go on meanwhile. */
  private readonly failed = new Map<string, { retryAt: number; problem: string | null }>();
  private housekeepingAt = 0;
  private workbookAt = 0;
  private casesAt = 0;

  constructor(private readonly pipeline: Pipeline) {
    this.running = this.run();
  }

  /** Lets the study in hand finish. */
  stop(): Promise<void> {
    this.stopping.abort();
    return this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      let pause = POLL_MS;
      const began = Date.now();
      try {
        await this.keepHouse();
        if (this.pipeline.store.instances.hasPending()) this.pipeline.worker.warm();
        await this.judgeSettled();
        await this.retryCases();
        await this.catchUpWorkbook();
        this.report([...this.failed.values()].find(({ problem }) => problem)?.problem ?? null);
      } catch (error) {
        this.report(causeOf(error));
        this.housekeepingAt = 0;
        // A full tree shows only once a study has been classified, which should not keep a core busy for days.
        pause = Math.min(Math.max(RETRY_MS, 3 * (Date.now() - began)), 20 * RETRY_MS);
      }
      await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
  }

  private async keepHouse(): Promise<void> {
    const { store, log } = this.pipeline;
    if (Date.now() < this.housekeepingAt && !needsRecovery(store)) return;
    await store.asWriter(() => recoverSpool(store, log));
    await writing(this.pipeline, (context) => Promise.resolve(expireSetAside(context, Date.now())));
    this.housekeepingAt = Date.now() + HOUSEKEEPING_MS;
  }

  /** A case folder may have been in use, or unwritable. Trying takes at most a tenth of the time. */
  private async retryCases(): Promise<void> {
    const { store } = this.pipeline;
    const began = performance.now();
    if (began < this.casesAt) return;
    this.casesAt = began + RETRY_MS;
    if (caseTroubles(store).length === 0) return;
    await writing(this.pipeline, async (context) => {
      for (const studyUid of new Set(store.stacks.heldFor('case-folder').map((row) => row.studyUid))) {
        if (store.instances.ofStudy(studyUid).some(({ stackId }) => stackId === null)) continue;
        await judgeStudy(context, studyUid).catch((error: unknown) => {
          if (!(error instanceof CaseTrouble)) throw error;
        });
      }
    });
    this.casesAt += 10 * (performance.now() - began);
  }

  /** The workbook may have been open in Excel. */
  private async catchUpWorkbook(): Promise<void> {
    const { store } = this.pipeline;
    if (Date.now() < this.workbookAt || queuedWorkbookEdits(store).length === 0) return;
    await writing(this.pipeline, () => Promise.resolve());
    this.workbookAt = Date.now() + RETRY_MS;
  }

  private settled(): string[] {
    const { store, intake } = this.pipeline;
    store.transfers.forgetFuture(Date.now());
    return store.transfers.settledStudies(Date.now() - intake.settleSeconds * 1000);
  }

  private async judgeSettled(): Promise<void> {
    const settled = this.settled();
    for (const studyUid of this.failed.keys()) if (!settled.includes(studyUid)) this.failed.delete(studyUid);
    for (const studyUid of settled) {
      if (this.stopping.signal.aborted) return;
      if (Date.now() < (this.failed.get(studyUid)?.retryAt ?? 0)) continue;
      try {
        await writing(this.pipeline, async (context) => {
          // More of it may have begun to arrive while other work went first.
          if (this.settled().includes(studyUid)) await judgeStudy(context, studyUid);
        });
        this.failed.delete(studyUid);
      } catch (error) {
        if (error instanceof BlockedError) throw error;
        const failure =
          error instanceof CaseTrouble
            ? { retryAt: Date.now() + RETRY_MS, problem: null }
            : {
                retryAt: Date.now() + 20 * RETRY_MS,
                problem: `A study could not be processed, and waits in the spool: ${causeOf(error)}`,
              };
        this.failed.set(studyUid, failure);
      }
    }
  }

  /** Shows in `status`, and is logged when it changes. */
  private report(problem: string | null): void {
    const { store, log } = this.pipeline;
    try {
      if (problem === store.settings.get('problem')) return;
      if (problem) log.error(`Filing waits. ${problem}`);
      else log.info('Filing goes on.');
      store.settings.set('problem', problem);
    } catch (error) {
      log.error(`The index cannot be written: ${causeOf(error)}. Check the disk under stateDir.`);
    }
  }
}
