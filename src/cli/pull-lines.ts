import { missingOf } from '../app/pull/report.js';
import type { PullResult } from '../app/pull/run.js';
import { indent, table } from './output.js';

function planLines({ patients }: PullResult): string[] {
  return patients.flatMap(({ ipp, outcome, series }) => [
    `${ipp}  ${outcome}`,
    ...indent(
      table(
        series.map((one) => [
          one.date,
          one.number,
          one.description,
          `${one.expected || '?'} images`,
          one.reason ?? (one.outcome === 'planned' ? 'would be pulled' : 'here already'),
        ]),
      ),
    ),
  ]);
}

export function pullLines(result: PullResult): string[] {
  const { job, patients } = result;
  if (patients.length === 0) return ['No pull is unfinished.'];
  if (job === null) return planLines(result);
  const rows = patients.map((one) => [
    one.ipp,
    one.outcome,
    `${one.received}/${one.expected}`,
    one.held,
    one.filed.join(', '),
  ]);
  const missing = patients.flatMap((one) => missingOf(one).map((line) => `${one.ipp}  ${line}`));
  return [
    ...table([['IPP', 'Outcome', 'Images', 'Held', 'Filed'], ...rows]),
    ...(missing.length > 0 ? ['', 'Missing:', ...indent(missing)] : []),
  ];
}

/** Each problem once, with the patients whom it concerns. */
export function problemLines({ patients, resumable }: PullResult): string[] {
  const lines = [...new Set(patients.flatMap(({ problems }) => problems))].map((problem) => {
    const ipps = patients.filter(({ problems }) => problems.includes(problem)).map(({ ipp }) => ipp);
    return `${ipps.length > 3 ? `${ipps.length} patients` : ipps.join(', ')}: ${problem}`;
  });
  return resumable
    ? [...lines, 'Once that is put right, `shoulderdb pull --resume` tries these patients again.']
    : lines;
}
