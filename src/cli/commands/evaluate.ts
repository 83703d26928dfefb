import type { Evaluation, Outcome } from '../../app/curate/evaluate.js';
import { configOf, type Program } from '../options.js';
import { indent, show, table } from '../output.js';
import { withBar } from '../progress.js';

const share = (count: number, of: number): string => (of ? `${count} (${Math.floor((100 * count) / of)}%)` : '-');
const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...indent(lines)] : []);

function outcomeRow({ folder, filedAs, verdict, label, reason }: Outcome): string[] {
  const now = { file: `would be filed as ${label}`, hold: 'would be held', 'set-aside': 'would be set aside' };
  return [folder, `is ${filedAs}`, now[verdict], reason ?? ''];
}

function lines(evaluation: Evaluation): string[] {
  const { series, notFiledRight, unattended, agreement, differences, skipped } = evaluation;
  const counts = table([
    ['Filed right', share(evaluation.filedRight, series)],
    ['Held', share(evaluation.held, series)],
    ['Filed wrongly', share(evaluation.filedWrongly, series)],
  ]);
  const changed = `${unattended.changed.length} of ${unattended.series} series that were filed unattended would not be filed so now`;
  const totals = table([
    ['Finding', 'Series', 'Right', 'Sure', 'Sure and wrong'],
    ...agreement.map(({ finding, series, right, sure, sureAndWrong }) => {
      return [finding, series, share(right, series), share(sure, series), sureAndWrong];
    }),
  ]);
  const rows = differences.map(({ folder, finding, labelled, found, sure }) => {
    return [folder, finding, `labelled ${labelled}`, found ? `found ${found}` : 'no answer', sure ? 'sure' : 'unsure'];
  });
  return [
    ...(series > 0 ? counts : ['No series that people labelled was classified. `shoulderdb adopt` reads an old tree.']),
    ...(unattended.series > 0 ? ['', `${changed}.`, ...indent(table(unattended.changed.map(outcomeRow)))] : []),
    ...section('Labelled by people, and not filed right:', table(notFiledRight.map(outcomeRow))),
    ...(series > 0 ? ['', ...totals] : []),
    ...section('Differences (--json adds the evidence):', table(rows)),
    ...section('Skipped:', table(skipped.map(({ folder, reason }) => [folder, reason]))),
  ];
}

export function evaluateCommand(program: Program): void {
  program.command(
    'evaluate [case..]',
    'Compare the classifier with the labels that people gave',
    (command) =>
      command
        .positional('case', {
          type: 'string',
          describe: 'SCase IDs or IPPs (every case)',
          coerce: (names: string[]) => new Set(names),
        })
        .example('$0 evaluate P555 N42', ''),
    async (options) => {
      const { evaluate } = await import('../../app/curate/evaluate.js');
      const { withNode } = await import('../../app/node.js');
      const result = await withNode(await configOf(options), 'command', (node) =>
        withBar('series', (bar) => evaluate(node, [...(options.case ?? [])], (done, total) => bar.update(done, total))),
      );
      show(options, result, lines);
    },
  );
}
