// Loaded ahead of the program by `node --import`: the pipeline's thread starts from the stand-in's bundle.
import { syncBuiltinESMExports } from 'node:module';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { THREADS } from '../../../src/common/package-files.js';
import { STAND_IN_THREAD } from './paths.js';

threads.Worker = class extends threads.Worker {
  constructor(script: string | URL, options?: WorkerOptions) {
    super(String(script) === THREADS.pipeline.href ? STAND_IN_THREAD : script, options);
  }
};
syncBuiltinESMExports();
