// An export through the page is written to the system's temporary folder, and downloaded from there as one zip.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { THREADS } from '../../common/package-files.js';
import { zipOf } from '../../export/sinks.js';
import { findFiled } from '../browse/filed.js';
import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { Errands, type Errand } from '../serve/errands.js';
import type { ExportTasks } from './export-thread.js';
import type { ExportRequest, ExportResult } from './export.js';

export type PageExport = Errand<Pick<ExportResult, 'series'>>;
export type PageExportRequest = Pick<ExportRequest, 'names' | 'format' | 'crop' | 'despiteDrawn' | 'resample'>;

const PREFIX = 'shoulderdb-export-';
const USUAL = { gzip: 6, threshold: 200 };
const GAUGE_MS = 200;

const folderOf = (id: string): string => path.join(tmpdir(), PREFIX + id);

export class PageExports {
  readonly errands = new Errands<Pick<ExportResult, 'series'>>('export', (id) =>
    rm(folderOf(id), { recursive: true, force: true }),
  );

  constructor(private readonly node: Node) {}

  async start(asked: PageExportRequest, who: string): Promise<PageExport> {
    const { store, workerFor } = this.node;
    for (const name of asked.names) findFiled(store, name);
    const out = await mkdtemp(folderOf(''));
    const { id } = this.errands.open(path.basename(out).slice(PREFIX.length), who);
    return this.errands.start(id, async (errand, signal) => {
      const gauge = new Int32Array(new SharedArrayBuffer(12));
      signal.addEventListener('abort', () => (gauge[2] = 1));
      const timer = setInterval(
        () => (errand.progress = { done: gauge[0]!, total: gauge[1]!, status: 'slices' }),
        GAUGE_MS,
      );
      const task = {
        stateDir: store.stateDir,
        dataDir: store.dataDir,
        gauge,
        request: { ...USUAL, ...asked, out, who },
      };
      const { series } = await workerFor<ExportTasks>(THREADS.export)
        .run('exporting', task)
        .finally(() => clearInterval(timer));
      return { series };
    });
  }

  /** An export goes once one of its series is no longer filed under that name, whoever removed it. */
  dropOutdated(): Promise<void> {
    const { cases } = this.node.store;
    return this.errands.dropAll(
      ({ result }) => result?.series.some(({ folder }) => !cases.seriesNamed(folder)) ?? false,
    );
  }

  async download(id: string): Promise<Readable> {
    await this.dropOutdated();
    if (!this.errands.touch(id).result?.series.some(({ path }) => path))
      throw new UsageError('This export has nothing to download yet.');
    return zipOf(folderOf(id));
  }
}
