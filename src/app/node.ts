import { userInfo } from 'node:os';
import type { Pipeline } from '../pipeline/context.js';
import { createPipelineWorker, type PipelineWorker } from '../pipeline/worker.js';
import { openLog, type LogOptions } from '../store/log.js';
import type { TaskSet } from '../threads/serve-tasks.js';
import { ImageWorker } from '../threads/worker.js';
import { keepWordsOf } from './config/keep-words.js';
import type { Config } from './config/schema.js';
import { withStore } from './with-store.js';

/** What the operations that change something work with. */
export interface Node extends Pipeline {
  config: Config;
  /** One worker for each built thread script. It starts with its first task, and ends with the node. */
  workerFor: <Tasks extends TaskSet<Tasks>>(script: URL) => ImageWorker<Tasks>;
}

/** `serve` has a log to itself, since two processes cannot rotate one file. */
const LOGS = {
  serve: { name: 'serve', stderr: 'info' },
  command: { name: 'commands', stderr: 'warn' },
} satisfies Record<string, Partial<LogOptions>>;

export function withNode<T>(config: Config, role: keyof typeof LOGS, work: (node: Node) => Promise<T>): Promise<T> {
  return withStore(config, async (store) => {
    const log = openLog(config.stateDir, { ...config.log, ...LOGS[role] });
    const worker = createPipelineWorker();
    const others = new Map<string, Pick<PipelineWorker, 'retire'>>();
    const workerFor = <Tasks extends TaskSet<Tasks>>(script: URL): ImageWorker<Tasks> => {
      if (!others.has(script.href)) others.set(script.href, new ImageWorker<Tasks>(script));
      return others.get(script.href) as ImageWorker<Tasks>;
    };
    try {
      return await work({
        config,
        store,
        log,
        worker,
        workerFor,
        intake: config.intake,
        kernels: config.kernels,
        keepWords: keepWordsOf(config),
      });
    } finally {
      await Promise.all([worker, ...others.values()].map((each) => each.retire()));
      await log.close();
    }
  });
}

/** The account that runs this command, for the audit log. */
export function operatorName(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    return `uid ${process.getuid?.()}`;
  }
}
