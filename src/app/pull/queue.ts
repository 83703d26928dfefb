import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../../store/errors.js';
import type { Node } from '../node.js';
import { runJob } from './run.js';

const POLL_MS = 250;

/** Runs the queued jobs, oldest first. A job that is taken out of the queue is cancelled; one that `stop` cuts short stays in. */
export function runQueue(node: Node): { stop(): Promise<void> } {
  const { store, log } = node;
  const stopping = new AbortController();

  async function runNext(): Promise<void> {
    const job = store.jobs.inState('queued').findLast(({ running }) => !running);
    if (!job) return;
    const isQueued = (): boolean => store.jobs.stateOf(job.id) === 'queued';
    const cancelling = new AbortController();
    const onProgress = (): void => void (isQueued() || cancelling.abort());
    const cancel = (): void => cancelling.abort();
    stopping.signal.addEventListener('abort', cancel);
    try {
      await runJob(node, job.id, { signal: cancelling.signal, onProgress });
    } finally {
      stopping.signal.removeEventListener('abort', cancel);
      if (isQueued() && !cancelling.signal.aborted) store.jobs.setState(job.id, 'open');
    }
  }

  const running = (async (): Promise<void> => {
    while (!stopping.signal.aborted) {
      await runNext().catch((error: unknown) => log.error(`A queued pull stopped: ${causeOf(error)}`));
      await sleep(POLL_MS, undefined, { signal: stopping.signal }).catch(() => undefined);
    }
  })();
  return {
    stop() {
      stopping.abort();
      return running;
    },
  };
}
