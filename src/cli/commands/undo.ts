import { configOf, type Program } from '../options.js';
import { show } from '../output.js';

export function undoCommand(program: Program): void {
  program.command(
    'undo <folder>',
    'Take a filing back, and hold the series again',
    (command) =>
      command
        .positional('folder', { type: 'string', demandOption: true, describe: 'A CT folder, by name or path' })
        .example('$0 undo CT-P555-918819-1', 'While its originals are kept: intake.undoDays'),
    async (options) => {
      const { operatorName, withNode } = await import('../../app/node.js');
      const { undo } = await import('../../app/curate/correct.js');
      const result = await withNode(await configOf(options), 'command', (node) =>
        undo(node, options.folder, operatorName()),
      );
      show(options, result, ({ id, folders, notices }) => [
        `Took back ${folders.join(' and ')}. It is held as series ${id}.`,
        ...notices,
      ]);
    },
  );
}
