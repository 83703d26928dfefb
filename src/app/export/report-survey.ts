import path from 'node:path';
import { DicomError } from '../../dicom/error.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { describeStack } from '../../export/report/describe.js';
import type { Entry, Unreadable } from '../../export/report/entry.js';
import { maskPath } from '../../export/report/mask.js';
import { Duplicates } from '../../export/report/oddities.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import type { Unpacker } from '../../import/unpacker.js';
import type { Identifiers } from '../../pipeline/anonymise/identifiers.js';
import { withFrames, type SeriesFile } from '../../pipeline/inspect.js';
import type { PipelineWorker } from '../../pipeline/worker.js';
import type { SeriesRow } from '../../store/index/cases.js';
import { keepWordsOf } from '../config/keep-words.js';
import type { Config } from '../config/schema.js';

/** Where files lie: `root` is left out of what the report says of them. */
export interface Place {
  root: string;
  row?: SeriesRow;
}

const filedName = ({ caseId, label }: SeriesRow): string => `${caseId}-${label}`;

/** Gathers the entries series by series. Each keeps its true path for the terminal, which the files never get. */
export class Survey {
  readonly entries: (Entry & { path: string })[] = [];
  readonly unreadable: (Unreadable & { path: string })[] = [];
  private readonly duplicates = new Duplicates();

  constructor(
    private readonly config: Config,
    private readonly worker: PipelineWorker,
    private readonly unpacker: Unpacker,
    private readonly onSlice: () => void,
    private readonly signal?: AbortSignal,
  ) {}

  fail({ root, row }: Place, file: string, error: unknown, identifiers?: Identifiers): void {
    // The system's messages quote the path.
    const cause =
      error instanceof DicomError
        ? error.message
        : `It cannot be read (${(error as NodeJS.ErrnoException).code ?? 'damaged'})`;
    const name = this.unpacker.nameOf(file);
    const within = maskPath(path.relative(root, name), identifiers);
    this.unreadable.push({ path: name, source: row ? `${filedName(row)}/${within}` : within, cause });
  }

  add(place: Place, files: SeriesFile[]): Promise<void> {
    const { config, onSlice, signal } = this;
    const { root, row } = place;
    return withFrames(this.worker, files, async (origins) => {
      const slices: Slice[] = [];
      for (const [file, origin] of origins) {
        try {
          slices.push({ path: file, header: headerOf(await readDicom(file)) });
        } catch (error) {
          this.fail(place, origin, error);
        }
      }
      for (const stack of splitStacks(slices)) {
        const describing = {
          kernels: config.kernels,
          keepWords: keepWordsOf(config),
          minSlices: config.intake.minSlices,
          row,
          signal,
          onSlice,
        };
        const { entry: described, identifiers, tally } = await describeStack(stack, describing);
        const first = this.unpacker.nameOf(origins.get(stack.slices[0]!.path)!);
        const where = row ? root : files.length === 1 ? first : path.dirname(first);
        const source = row ? filedName(row) : maskPath(path.relative(root, where), identifiers);
        const entry = { ...described, number: this.entries.length + 1, source, path: where };
        for (const [slice, error] of tally.failures) this.fail(place, origins.get(slice.path)!, error, identifiers);
        if (tally.failures.size > 0)
          entry.marks.push({ topic: 'unreadable', text: `${tally.failures.size} image(s) cannot be decoded.` });
        if (row && slices.length !== row.slices)
          entry.marks.push({
            topic: 'unreadable',
            text: `It has ${slices.length} readable images, and the index ${row.slices}.`,
          });
        this.duplicates.add(entry, tally.prints);
        this.entries.push(entry);
      }
    });
  }
}
