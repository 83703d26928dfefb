import { readFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll } from 'vitest';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { writing, type IntakeSettings, type Pipeline } from '../../src/pipeline/context.js';
import { judgeStudy } from '../../src/pipeline/judge/study.js';
import { acceptStack } from '../../src/pipeline/review/accept.js';
import { discardStack } from '../../src/pipeline/review/discard.js';
import { createPipelineWorker, type PipelineWorker } from '../../src/pipeline/worker.js';
import type { Choices, Wish } from '../../src/scase/types.js';
import type { Ending } from '../../src/store/index/transfers.js';
import { Store } from '../../src/store/store.js';
import { readSeriesFile } from '../../src/store/tree/series-file.js';
import { ImageWorker } from '../../src/threads/worker.js';
import { scratch } from './scratch.js';
import { writeSeries, type SeriesOptions } from './series.js';
import { filesUnder } from './site.js';
import { STAND_IN_THREAD, type Observer } from './stand-in/paths.js';

export interface Sending {
  /** What the route asks for. */
  wish?: Wish;
  ending?: Ending;
}

/** One thread of each kind serves every node of a test file, since starting it costs more than most tests. */
const realWorker = createPipelineWorker();
const standInWorker: PipelineWorker = new ImageWorker(STAND_IN_THREAD);
const stores: Store[] = [];
afterAll(async () => {
  await Promise.all([realWorker.close(), standInWorker.close()]);
  for (const store of stores.splice(0)) store.close();
});

/** A store and a pipeline in a scratch folder, without sockets, timers or a second process. */
export class TestNode implements Pipeline {
  readonly store: Store;
  readonly intake: IntakeSettings;
  readonly worker: PipelineWorker;
  readonly kernels = {};
  keepWords: string[] = [];
  readonly logged: string[] = [];
  private readonly write = (message: string) => void this.logged.push(message);
  readonly log = { info: this.write, warn: this.write, error: this.write };

  constructor(
    intake: Partial<IntakeSettings> = {},
    { standIn = true }: Observer = {},
    readonly folder = scratch(),
  ) {
    this.worker = standIn ? standInWorker : realWorker;
    this.store = new Store(path.join(folder, 'state'), path.join(folder, 'data'));
    this.intake = {
      group: 'P',
      settleSeconds: 0,
      review: 'unsure',
      minSlices: 30,
      keepDays: 30,
      undoDays: 7,
      ...intake,
    };
    stores.push(this.store);
  }

  /** Puts files in the spool as one transfer. */
  async spool(paths: string[], { wish = {}, ending = 'released' }: Sending = {}) {
    const transfer = this.store.spool.openTransfer({ sender: 'TEST@127.0.0.1', wish });
    for (const file of paths) {
      const dicom = await readDicom(file);
      const { sopClassUid, sopInstanceUid } = headerOf(dicom);
      const arrival = transfer.begin({ sopClassUid, sopInstanceUid, transferSyntax: dicom.transferSyntax });
      await arrival.write(readFileSync(file).subarray(dicom.datasetOffset));
      await arrival.commit();
    }
    transfer.end(ending);
  }

  /** Judges every study that has pending images. */
  judge() {
    return writing(this, async (context) => {
      for (const studyUid of this.store.transfers.settledStudies(Infinity)) await judgeStudy(context, studyUid);
    });
  }

  async receive(paths: string[], sending?: Sending) {
    await this.spool(paths, sending);
    await this.judge();
  }

  accept(id: number, choices: Choices = {}) {
    return acceptStack(this, id, { choices, who: 'operator' });
  }

  discard(id: number) {
    return discardStack(this, id, 'operator');
  }

  /** As the commands take it. */
  asApp(): any {
    return Object.assign(this, { config: { dataDir: this.store.dataDir } });
  }

  /** What is held or set aside. */
  waiting() {
    return this.store.stacks.all();
  }

  spooled() {
    return filesUnder(this.store.spool.folder);
  }

  /** The number of slices on disk in each CT folder, by case and label: `{ 'P1-p2': 32 }`. */
  filed() {
    const counts: Record<string, number> = {};
    for (const file of filesUnder(this.store.dataDir)) {
      const [, scase, label] = /\/CT-([PN]\d+)-[^/]+-(\w+)\/dicom\/[^/]+\.dcm$/.exec(file) ?? [];
      if (scase) counts[`${scase}-${label}`] = (counts[`${scase}-${label}`] ?? 0) + 1;
    }
    return counts;
  }

  /** The path of a CT folder, named as in `filed`. */
  folderOf(name: string) {
    const { cases, dataDir } = this.store;
    const row = cases.allSeries().find(({ caseId, label }) => `${caseId}-${label}` === name);
    if (!row) throw new Error(`${name} is not in the index.`);
    return path.join(dataDir, cases.of(row).path, row.folder);
  }

  seriesFile(name: string) {
    return readSeriesFile(this.folderOf(name));
  }

  /** The lines of the readme beside a CT folder. */
  readme(name: string) {
    return readFileSync(path.join(this.folderOf(name), '../readme.txt'), 'utf8')
      .trimEnd()
      .split('\r\n');
  }

  audit(action: string) {
    const lines = readFileSync(path.join(this.store.stateDir, 'audit.jsonl'), 'utf8').trimEnd().split('\n');
    return lines.map((line) => JSON.parse(line)).filter((entry) => entry.action === action);
  }
}

/** The files of some series, which share a study unless they name their own. */
export const study = (...series: SeriesOptions[]) =>
  series.flatMap((options) => writeSeries(scratch(), { studyUid: '2.25.1', z: [0, 2, 4, 6, 8, 10], ...options }));

/** A node that files the six slices that `study` gives a series by default. */
export const quickNode = (intake: Partial<IntakeSettings> = {}) => new TestNode({ minSlices: 5, ...intake });

/** A quick node that has judged each of these in turn. */
export async function nodeWith(...sendings: string[][]) {
  const node = quickNode();
  for (const paths of sendings) await node.receive(paths);
  return node;
}
