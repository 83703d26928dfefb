import { baseLabel } from '../../scase/labels.js';
import { classFor } from '../../scase/matching/series-class.js';
import type { Findings, SeriesClass } from '../../scase/types.js';
import { peoplesWorkIn } from '../../store/tree/series-file.js';
import { isSpooled, type Source } from '../survey/sources.js';
import type { FiledCopy } from './filed-copies.js';

/**
 * What a filed series is once late slices have joined it, or null if that is in doubt. While the findings are as they
 * were, its class stands, and with it whatever an operator decided. Where they are lost with series.json, it stands for
 * all but another version.
 */
export function classAfterMerge(copy: FiledCopy, findings: Findings, isOtherVersion = false): SeriesClass | null {
  const topics = Object.keys(findings) as (keyof Findings)[];
  const unchanged = copy.file
    ? topics.every((topic) => findings[topic].value === copy.file!.findings[topic].value)
    : !isOtherVersion;
  return unchanged ? copy.row.seriesClass : classFor(findings, copy.scase.side, copy.row.seriesClass.stage);
}

/** Why late slices may not join their CT folder unattended, or null. */
export async function mergeObstacle(
  copy: FiledCopy,
  sources: Source[],
  merged: SeriesClass | null,
): Promise<string | null> {
  const series = `${copy.scase.id} label ${copy.row.label}`;
  if (!merged || baseLabel(merged) !== baseLabel(copy.row.seriesClass)) {
    const effect = merged ? `change its label to ${baseLabel(merged)}` : 'put its label in doubt';
    return `Late slices of ${series} would ${effect}. Accept them to file the whole series anew.`;
  }
  const numberOf = (file: string): number => Number(/(\d+)\.dcm$/.exec(file)?.[1]);
  const keepsNumbers = sources.every((source, index) => isSpooled(source) || numberOf(source.path) === index + 1);
  // Other has one label for every kernel, but the kernel is in its file names.
  const keepsNames = merged.kernel === copy.row.seriesClass.kernel;
  if (!(keepsNumbers && keepsNames) && (await peoplesWorkIn(copy.folder, copy.slices)).length > 0) {
    const effect = keepsNumbers ? 'rename' : 'renumber';
    return `Late slices of ${series} would ${effect} its files, and people have added work to that CT folder.`;
  }
  return null;
}
