import path from 'node:path';
import { splitStacks } from '../../imaging/stacks/split.js';
import { AUTOMATIC, type Pipeline } from '../../pipeline/context.js';
import { slicesInCtFolder } from '../../pipeline/survey/ct-folder.js';
import { ASPECTS, verdictsOn, type Verdict } from '../../scase/agreement.js';
import type { Findings } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { SeriesRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { readSeriesFile } from '../../store/tree/series-file.js';
import { listCases } from '../browse/cases.js';

export interface Agreement {
  finding: Verdict['finding'];
  series: number;
  right: number;
  sure: number;
  sureAndWrong: number;
}

export interface Evaluation {
  series: number;
  agreement: Agreement[];
  /** Those of which the classifier was sure come first. */
  differences: (Verdict & { folder: string })[];
  skipped: { folder: string; reason: string }[];
}

const isRight = ({ labelled, found }: Verdict): boolean => labelled === found;
const folderOf = ({ dataDir, cases }: Store, row: SeriesRow): string =>
  path.join(dataDir, cases.of(row).path, row.folder);

async function findingsOf({ store, worker, kernels }: Pipeline, row: SeriesRow): Promise<Findings> {
  const [stack] = splitStacks(await slicesInCtFolder(folderOf(store, row)));
  if (!stack?.geometry) throw new Error('it holds no readable CT stack');
  const sources = stack.slices.map(({ path }) => ({ path }));
  return (await worker.run('classify', { sources, kernels })).findings;
}

function agreementOn(finding: Verdict['finding'], verdicts: Verdict[]): Agreement {
  const own = verdicts.filter((verdict) => verdict.finding === finding);
  const sure = own.filter((verdict) => verdict.sure);
  const sureAndWrong = sure.filter((verdict) => !isRight(verdict)).length;
  return { finding, series: own.length, right: own.filter(isRight).length, sure: sure.length, sureAndWrong };
}

/** Classifies the series that people labelled, in all cases or those named by ID or IPP. It saves nothing. */
export async function evaluate(
  node: Pipeline,
  names: string[] = [],
  progress: (done: number, total: number) => void = () => undefined,
): Promise<Evaluation> {
  const { store } = node;
  const named = names.length > 0 ? names.flatMap((name) => listCases(store, name)) : store.cases.all();
  const skipped: Evaluation['skipped'] = [];
  const skip = ({ folder }: SeriesRow, error: unknown): null => (
    skipped.push({ folder, reason: causeOf(error) }),
    null
  );

  const rows: SeriesRow[] = [];
  for (const row of [...new Set(named.map(({ id }) => id))].flatMap((id) => store.cases.seriesOfCase(id))) {
    const file = row.adopted ? null : await readSeriesFile(folderOf(store, row)).catch((error) => skip(row, error));
    if (row.adopted || (file && file.decidedBy !== AUTOMATIC)) rows.push(row);
  }

  const verdicts: Evaluation['differences'] = [];
  for (const [done, row] of rows.entries()) {
    progress(done, rows.length);
    try {
      if (!row.seriesClass) throw new Error('neither its label nor the readme gives its class');
      const own = verdictsOn(await findingsOf(node, row), row.seriesClass, store.cases.of(row).side);
      verdicts.push(...own.map((verdict) => ({ folder: row.folder, ...verdict })));
    } catch (error) {
      skip(row, error);
    }
  }
  return {
    series: new Set(verdicts.map(({ folder }) => folder)).size,
    agreement: ASPECTS.map((finding) => agreementOn(finding, verdicts)),
    differences: verdicts.filter((verdict) => !isRight(verdict)).sort((a, b) => Number(b.sure) - Number(a.sure)),
    skipped,
  };
}
