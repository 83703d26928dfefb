import type { Evaluation } from '../../app/curate/evaluate.js';
import { configOf, type Program } from '../options.js';
import { indent, show, table } from '../output.js';
import { withBar } from '../progress.js';

const share = (count: number, of: number): string => (of ? `${count} (${Math.floor((100 * count) / of)}%)` : '-');
const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...indent(lines)] : []);

function lines({ series, agreement, differences, skipped }: Evaluation): string[] {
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
    ...(series > 0 ? totals : ['No series that people labelled was classified. `shoulderdb adopt` reads an old tree.']),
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
