import { parentPort } from 'node:worker_threads';
import { BlockedError, causeOf } from '../../store/errors.js';
import { classify } from './classify.js';
import { splitFrames } from './split-frames.js';
import { stage } from './stage.js';
import { assemble, survey } from './survey.js';

const tasks = { splitFrames, survey, assemble, classify, stage };

export type Tasks = typeof tasks;
export type Reply = { result: unknown } | { failure: string; blocked: boolean };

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
