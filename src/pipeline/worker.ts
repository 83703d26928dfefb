import { THREADS } from '../common/package-files.js';
import { ImageWorker } from '../threads/worker.js';
import type { PipelineTasks } from './thread.js';

/** Runs the pipeline's tasks on their thread. */
export type PipelineWorker = ImageWorker<PipelineTasks>;

export const createPipelineWorker = (): PipelineWorker => new ImageWorker(THREADS.pipeline);
