import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../../store/errors.js';
import { isSettled } from '../../store/index/job-types.js';
import { causeForLog } from '../errors.js';
import type { Node } from '../node.js';
import { untried } from './patient.js';
import { runJob } from './run.js';

const POLL_MS = 250;

/** Runs the queued jobs, oldest first. A job that is taken out of the queue is cancelled; one that `stop` cuts short stays in. */
export function runQueue(node: Node): { stop(): Promise<void> } {
  const { store, log } = node;
  const stopping = new AbortController();

  async function runNext(): Promise<void> {
    const id = store.jobs.nextQueued();
    if (id === undefined) return;
    const isQueued = (): boolean => store.jobs.stateOf(id) === 'queued';
    const cancelling = new AbortController();
    const onProgress = (): void => void (isQueued() || cancelling.abort());
    const cancel = (): void => cancelling.abort();
    stopping.signal.addEventListener('abort', cancel);
    try {
      await runJob(node, id, { signal: cancelling.signal, onProgress });
    } catch (error) {
      // Whoever queued the job sees its patients, and not the log.
      const next = store.jobs.get(id)?.asks.find(({ result }) => !isSettled(result));
      if (next)
        store.jobs.setResult(next.id, { ...(next.result ?? untried(next.ask.ipp)), problems: [causeOf(error)] });
      throw error;
    } finally {
      stopping.signal.removeEventListener('abort', cancel);
      if (isQueued() && !cancelling.signal.aborted) store.jobs.setState(id, 'open');
    }
  }

  const running = (async (): Promise<void> => {
    while (!stopping.signal.aborted) {
      await runNext().catch((error: unknown) => log.error(`A queued pull stopped: ${causeForLog(error)}`));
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
