import type { Group } from '../scase/types.js';
import type { Log } from '../store/log.js';
import { scrubIndex } from '../store/scrub.js';
import type { Store } from '../store/store.js';
import { withOpenTree, type OpenTree } from '../store/tree/open.js';
import { queuedWorkbookEdits } from '../store/workbook/queue.js';
import type { SiteKernels } from './classify/header/kernel.js';
import type { PipelineWorker } from './worker.js';

/** The node's own name in the audit log and in series.json. */
export const AUTOMATIC = 'shoulderdb';

export interface IntakeSettings {
  group: Group;
  settleSeconds: number;
  review: 'unsure' | 'always';
  minSlices: number;
  keepDays: number;
  undoDays: number;
}

export interface Pipeline {
  store: Store;
  log: Log;
  worker: PipelineWorker;
  intake: IntakeSettings;
  kernels: SiteKernels;
  /** The site's own words, which may stay in the text of a filed image. */
  keepWords: string[];
}

/** The pipeline while it is the tree's one writer. */
export interface Writing extends Pipeline {
  tree: OpenTree;
  /** Nothing is filed unattended, and what is in no doubt is held for this reason until a person decides. */
  holdAll?: string;
}

export function writing<T>(pipeline: Pipeline, work: (context: Writing) => Promise<T>): Promise<T> {
  const { store } = pipeline;
  return store.asWriter(() =>
    withOpenTree(store, async (tree) => {
      const result = await work({ ...pipeline, tree });
      await store.spool.sweep();
      store.originals.expire(pipeline.intake.undoDays, Date.now());
      const { stateDir, dataDir } = store;
      // What a worker's death leaves undone stays pending.
      if (queuedWorkbookEdits(store).length > 0)
        await pipeline.worker.run('workbook', { stateDir, dataDir }).catch(() => undefined);
      scrubIndex(store);
      return result;
    }),
  );
}
