import { Worker } from 'node:worker_threads';
import { BlockedError, causeOf } from '../store/errors.js';
import type { Reply, TaskSet } from './serve-tasks.js';

/** An idle thread is ended after this long, to give its memory back. */
const IDLE_MS = 60_000;

/** Runs all that reads or writes images on a thread of its own, so that the network never waits for it. */
export class ImageWorker<Tasks extends TaskSet<Tasks>> {
  private thread: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isRetired = false;

  constructor(private readonly script: URL) {}

  /** Tasks run one at a time, so a thread that dies takes only the task that killed it. `signal` drops one that is still queued. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    signal?: AbortSignal,
  ): ReturnType<Tasks[Name]> {
    const result = this.queue.then(() => {
      signal?.throwIfAborted();
      return this.perform(name, input);
    });
    this.queue = result.catch(() => undefined);
    return result as ReturnType<Tasks[Name]>;
  }

  /** Starts the thread ahead of its first task. */
  warm(): void {
    if (this.thread || this.isRetired) return;
    this.thread = this.start();
    this.idleTimer = setTimeout(() => void this.close(), IDLE_MS).unref();
  }

  async close(): Promise<void> {
    clearTimeout(this.idleTimer);
    const thread = this.thread;
    this.thread = undefined;
    await thread?.terminate();
  }

  /** Closes for good: tasks that are still queued fail instead of starting another thread. */
  retire(): Promise<void> {
    this.isRetired = true;
    return this.close();
  }

  private async perform(name: keyof Tasks, input: unknown): Promise<unknown> {
    if (this.isRetired) throw new Error('the node is stopping');
    clearTimeout(this.idleTimer);
    const thread = (this.thread ??= this.start());
    const reply = await new Promise<Reply>((resolve) => {
      const settle = (outcome: Reply): void => {
        thread.off('message', settle).off('error', died).off('exit', died);
        resolve(outcome);
      };
      const died = (why: unknown): void => {
        const cause = typeof why === 'number' ? `exit code ${why}` : causeOf(why);
        settle({ failure: `the image worker died (${cause})`, blocked: false });
      };
      thread.on('message', settle).on('error', died).on('exit', died).postMessage({ name, input });
    });
    this.idleTimer = setTimeout(() => void this.close(), IDLE_MS).unref();
    if ('result' in reply) return reply.result;
    if (reply.blocked) throw new BlockedError(reply.failure);
    // A codec that has thrown may have left its memory in any state.
    await this.close();
    throw new Error(reply.failure);
  }

  private start(): Worker {
    const thread = new Worker(this.script);
    const forget = (): void => {
      if (this.thread === thread) this.thread = undefined;
    };
    return thread.on('error', forget).on('exit', forget);
  }
}
