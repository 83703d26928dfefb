import { missingOf } from '../app/pull/report.js';
import type { PullPlan, PullResult } from '../app/pull/run.js';
import { datesAsText } from '../app/pull/worklist/dates.js';
import { indent, table } from './output.js';

const isPlan = (result: PullResult): result is PullPlan => result.job === null;

function planLines({ patients }: PullPlan): string[] {
  return patients.flatMap(({ ipp, outcome, series, side, group, dates, note }) => [
    [
      ipp,
      outcome,
      side && `side ${side}`,
      group && `group ${group}`,
      dates && `date ${datesAsText(dates)}`,
      note && `note "${note}"`,
    ]
      .filter(Boolean)
      .join('  '),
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
  const { patients } = result;
  if (patients.length === 0) return ['No pull is unfinished.'];
  if (isPlan(result)) return planLines(result);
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
