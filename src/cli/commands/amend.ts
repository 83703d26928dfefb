import { CHOICE_OPTIONS, choicesOf } from '../choices.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';

export function amendCommand(program: Program): void {
  program.command(
    'amend <folder>',
    "Correct a filed series' label, side or case",
    (command) =>
      command
        .positional('folder', { type: 'string', demandOption: true, describe: 'A CT folder, by name or path' })
        .options(CHOICE_OPTIONS)
        .example('$0 amend CT-P555-918819-1 --kernel smooth', ''),
    async (options) => {
      const { operatorName, withNode } = await import('../../app/node.js');
      const { amend } = await import('../../app/curate/correct.js');
      const result = await withNode(await configOf(options), 'command', (node) =>
        amend(node, options.folder, choicesOf(options), operatorName()),
      );
      show(options, result, ({ path, notices }) => [`Amended: ${path}`, ...notices]);
    },
  );
}
