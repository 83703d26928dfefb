import { parentPort } from 'node:worker_threads';
import { BlockedError, causeOf } from '../store/errors.js';

export type TaskSet<Tasks> = Record<keyof Tasks, (input: never) => Promise<unknown>>;
export type Reply = { result: unknown } | { failure: string; blocked: boolean };

/** Makes this thread answer an ImageWorker. */
export function serveTasks<Tasks extends TaskSet<Tasks>>(tasks: Tasks): void {
  async function perform(name: keyof Tasks, input: never): Promise<Reply> {
    try {
      return { result: await tasks[name](input) };
    } catch (error) {
      return { failure: causeOf(error), blocked: error instanceof BlockedError };
    }
  }

  parentPort?.on('message', ({ name, input }: { name: keyof Tasks; input: never }) => {
    void perform(name, input).then((reply) => parentPort?.postMessage(reply));
  });
}
