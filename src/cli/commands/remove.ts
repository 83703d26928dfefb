import { UsageError } from '../../app/errors.js';
import { configOf, type Program } from '../options.js';
import { indent, show } from '../output.js';

export function removeCommand(program: Program): void {
  program.command(
    'remove <name>',
    'Erase a case or a series everywhere',
    (command) =>
      command
        .positional('name', { type: 'string', demandOption: true, describe: 'An SCase ID or a CT folder' })
        .option('yes', { type: 'boolean', describe: 'Do it. Without this, only list what would go' })
        .example('$0 remove P555 --yes', 'After a withdrawn consent'),
    async (options) => {
      const { operatorName, withNode } = await import('../../app/node.js');
      const { remove } = await import('../../app/curate/correct.js');
      const result = await withNode(await configOf(options), 'command', (node) =>
        remove(node, options.name, options.yes === true, operatorName()),
      );
      show(options, result, ({ removed, path, files, foreign, spooled, notices }) => [
        `${removed ? 'Erased' : 'Would erase'} ${path}: ${files} file(s), and ${spooled} image(s) in the spool.`,
        ...(foreign.length > 0 ? ['Among them, files that people added:', ...indent(foreign)] : []),
        ...notices,
      ]);
      if (!result.removed) throw new UsageError('Nothing was erased. Add --yes to erase this for good.');
    },
  );
}
