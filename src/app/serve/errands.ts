// Work that outlasts a request. It is known only to the running node, which forgets it an hour after it was last touched.
import { causeOf, NotFoundError } from '../errors.js';

const KEPT_MS = 3_600_000;

export interface Errand<Result> {
  id: string;
  who: string;
  at: number;
  /** An `open` one has not been started. */
  state: 'open' | 'queued' | 'running' | 'done' | 'failed';
  progress: { done: number; total: number; status: string } | null;
  result: Result | null;
  error: string | null;
}

interface Kept<Result> {
  errand: Errand<Result>;
  stopping: AbortController;
  timer: NodeJS.Timeout;
  ended?: Promise<void>;
}

/** Runs errands of one kind, one at a time. */
export class Errands<Result> {
  private readonly kept = new Map<string, Kept<Result>>();
  private queue: Promise<void> = Promise.resolve();

  constructor(
    private readonly noun: string,
    /** Deletes an errand's files. */
    private readonly clear: (id: string) => Promise<void>,
  ) {}

  open(id: string, who: string): Errand<Result> {
    const errand: Errand<Result> = {
      id,
      who,
      at: Date.now(),
      state: 'open',
      progress: null,
      result: null,
      error: null,
    };
    const expire = (): unknown => (['queued', 'running'].includes(errand.state) ? timer.refresh() : this.drop(id));
    const timer = setTimeout(expire, KEPT_MS).unref();
    this.kept.set(id, { errand, stopping: new AbortController(), timer });
    return errand;
  }

  /** The newest first. */
  all(): Errand<Result>[] {
    return [...this.kept.values()].map(({ errand }) => errand).reverse();
  }

  /** It is kept for another hour. */
  touch(id: string): Errand<Result> {
    const kept = this.kept.get(id);
    if (!kept)
      throw new NotFoundError(
        `This ${this.noun} was stopped, or is no longer known after a restart or a removal. Begin it again.`,
      );
    kept.timer.refresh();
    return kept.errand;
  }

  start(id: string, work: (errand: Errand<Result>, signal: AbortSignal) => Promise<Result>): Errand<Result> {
    const errand = Object.assign(this.touch(id), { state: 'queued' });
    const kept = this.kept.get(id)!;
    const { signal } = kept.stopping;
    this.queue = this.queue.then(() => {
      if (signal.aborted) return;
      errand.state = 'running';
      return (kept.ended = work(errand, signal)
        .then(
          (result) => ({ state: 'done', result }),
          (error: unknown) => ({ state: 'failed', error: causeOf(error) }),
        )
        .then((ending) => void Object.assign(errand, ending, { progress: null }))
        .finally(() => kept.timer.refresh()));
    });
    return errand;
  }

  /** One that runs ends early and keeps its result, since it may have done a part. Any other is forgotten. */
  async stop(id: string): Promise<void> {
    const kept = this.kept.get(id);
    if (kept?.errand.state !== 'running') return this.drop(id);
    kept.stopping.abort();
    await kept.ended;
  }

  /** Stops it if it runs, and forgets it. */
  async drop(id: string): Promise<void> {
    const kept = this.kept.get(id);
    if (!kept) return;
    this.kept.delete(id);
    clearTimeout(kept.timer);
    kept.stopping.abort();
    await kept.ended;
    await this.clear(id).catch(() => undefined);
  }

  async dropAll(isMeant: (errand: Errand<Result>) => boolean = () => true): Promise<void> {
    await Promise.all(
      this.all()
        .filter(isMeant)
        .map(({ id }) => this.drop(id)),
    );
  }
}
