import type { ReviewEntry } from '../app/review/list.js';
import type { WaitingSeries } from '../app/review/series-details.js';
import { findingLines } from './finding-lines.js';
import { indent, table } from './output.js';

/** The proposal, as the flags that would say the same. */
function proposalFlags({ proposal }: ReviewEntry): string[] {
  if (!proposal) return [];
  const { group, anatomy, kernel, stage } = proposal;
  const side = proposal.side?.charAt(0).toUpperCase();
  const flags = {
    case: proposal.case,
    group,
    side,
    anatomy,
    kernel,
    stage,
    phantoms: proposal.phantoms ? 'with' : 'without',
  };
  return [
    `Proposal: ${Object.entries(flags)
      .map(([name, value]) => `--${name} ${value ?? '?'}`)
      .join(' ')}`,
  ];
}

const identityLines = ({ identities }: ReviewEntry): string[] =>
  identities
    ? table([
        ['Patient of', 'Initials', 'Born', 'Sex', 'Issuer'],
        ...identities.map(({ of, initials, birthDate, sex, issuer }) => [of, initials, birthDate, sex, issuer]),
      ])
    : [];

export function reviewLines(entries: ReviewEntry[]): string[] {
  if (entries.length === 0) return ['Nothing is held or set aside.'];
  const [head = '', ...rows] = table([
    ['ID', 'State', 'IPP', 'Date', 'Slices', 'Series'],
    ...entries.map(({ id, state, ipp, date, slices, description, modality }) => [
      ...[id, state, ipp, date, slices, description || modality],
    ]),
  ]);
  const details = (entry: ReviewEntry): string[] =>
    [entry.reason, ...identityLines(entry), ...proposalFlags(entry)].map((line) => `      ${line}`);
  return [head, ...entries.flatMap((entry, index) => [rows[index] ?? '', ...details(entry)])];
}

export function seriesLines(series: WaitingSeries): string[] {
  const evidence = series.findings ? findingLines(series.findings) : [];
  const cases = series.cases.flatMap(({ id, side, path, series: filed }) => [
    `${id}  ${side}  ${path}`,
    ...indent(table(filed.map(({ folder, date, description }) => [folder, date, description]))),
  ]);
  return [
    ...reviewLines([series]),
    ...(evidence.length > 0 ? ['', 'Findings:', ...indent(evidence)] : []),
    '',
    ...(cases.length > 0 ? ["The patient's cases:", ...indent(cases)] : ['The patient has no case yet.']),
  ];
}
