// An export reads every pixel, so `serve` runs it here, where the network does not wait for it.
import { Store } from '../../store/store.js';
import { serveTasks } from '../../threads/serve-tasks.js';
import { exportSeries, type ExportRequest, type ExportResult } from './export.js';

export interface ExportTask {
  stateDir: string;
  dataDir: string;
  request: Omit<ExportRequest, 'signal' | 'onProgress'>;
  /** Shared with the main thread: the slices done, the slices in all, and 1 once it is to stop. */
  gauge: Int32Array;
}

async function exporting({ stateDir, dataDir, request, gauge }: ExportTask): Promise<ExportResult> {
  const [store, stopping] = [new Store(stateDir, dataDir), new AbortController()];
  const onProgress = (done: number, total: number): void => {
    gauge.set([done, total]);
    if (gauge[2]) stopping.abort();
  };
  return exportSeries(store, { ...request, onProgress, signal: stopping.signal }).finally(() => store.close());
}

const tasks = { exporting };
export type ExportTasks = typeof tasks;
serveTasks(tasks);
