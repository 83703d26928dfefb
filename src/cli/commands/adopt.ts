import type { AdoptReport } from '../../app/curate/adopt.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';
import { withBar } from '../progress.js';

function reportLines({ cases, series, added, next, oddities }: AdoptReport): string[] {
  const lines = oddities.flatMap(({ path, case: id, message, holds }, n) => [
    ...(path && path === oddities[n - 1]?.path ? [] : [path || id || 'SCaseImport.xlsx']),
    `  ${message}${holds ? " Until then, this patient's new series are held." : ''}`,
  ]);
  return [
    ...(lines.length > 0 ? [...lines, ''] : []),
    `Adopted ${added.cases} case(s) and ${added.series} series. The index holds ${cases} case(s) and ${series} series.`,
    `Oddities: ${oddities.length}. The next cases are ${next.P} and ${next.N}.`,
  ];
}

export function adoptCommand(program: Program): void {
  program.command(
    'adopt',
    'Index the tree as it stands and list its oddities; also rebuilds a lost index',
    (command) => command.example('$0 adopt', ''),
    async (options) => {
      const { operatorName, withNode } = await import('../../app/node.js');
      const { adopt } = await import('../../app/curate/adopt.js');
      const report = await withNode(await configOf(options, 'start'), 'command', (node) =>
        withBar('cases', (bar) => adopt(node, operatorName(), (done, total) => bar.update(done, total))),
      );
      show(options, report, reportLines);
    },
  );
}
