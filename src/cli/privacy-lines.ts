import type { PrivacyCheck } from '../app/curate/verify-privacy.js';
import { indent, table } from './output.js';

function totals({ findings }: PrivacyCheck): string[] {
  const kinds = findings.flatMap(({ leaks }) => [...new Set(leaks.map(({ kind }) => kind))]);
  return table([...new Set(kinds)].map((kind) => [kind, `${kinds.filter((each) => each === kind).length} folder(s)`]));
}

export function privacyLines(check: PrivacyCheck): string[] {
  const { series, adopted, slices, findings } = check;
  const outcome = findings.length > 0 ? `${findings.length} folder(s) to look at.` : 'nothing found.';
  return [
    ...findings.flatMap(({ path, adopted, leaks }) => [
      adopted ? path : `${path} (filed by the node)`,
      ...indent(
        table(leaks.map(({ kind, what, slices }) => [kind, slices === null ? '' : `${slices} slice(s)`, what])),
      ),
    ]),
    `Checked ${slices} slice(s) of ${series} series (${adopted} adopted): ${outcome}`,
    ...indent(totals(check)),
  ];
}
