import { CHOICE_OPTIONS, choicesOf } from '../choices.js';
import { configOf, type CommonOptions, type Program } from '../options.js';
import { show } from '../output.js';
import { reviewLines } from '../review-lines.js';

const ID = { type: 'string', demandOption: true, describe: 'From `review list`' } as const;

async function list(options: CommonOptions): Promise<void> {
  const { reviewList } = await import('../../app/review/list.js');
  const { withStore } = await import('../../app/with-store.js');
  show(options, await withStore(await configOf(options), reviewList), reviewLines);
}

export function reviewCommand(program: Program): void {
  program.command('review', 'List, accept or discard held and set-aside series', (review) =>
    review
      .command('list', 'Held and set-aside series', (command) => command.example('$0 review list', ''), list)
      .command(
        'accept <id>',
        'File one; flags override the proposal',
        (command) =>
          command
            .positional('id', ID)
            .options(CHOICE_OPTIONS)
            .example('$0 review accept 7 --side R --kernel sharp', ''),
        async (options) => {
          const { operatorName, withNode } = await import('../../app/node.js');
          const { accept } = await import('../../app/review/decide.js');
          const result = await withNode(await configOf(options), 'command', (node) =>
            accept(node, options.id, choicesOf(options), operatorName()),
          );
          show(options, result, ({ filed }) => filed.map(({ path }) => `Filed ${path}`));
        },
      )
      .command(
        'discard <id>',
        'Delete one, on record',
        (command) => command.positional('id', ID).example('$0 review discard 7', ''),
        async (options) => {
          const { operatorName, withNode } = await import('../../app/node.js');
          const { discard } = await import('../../app/review/decide.js');
          const result = await withNode(await configOf(options), 'command', (node) =>
            discard(node, options.id, operatorName()),
          );
          show(options, result, ({ id, discarded }) => [`Discarded series ${id}: ${discarded} image(s).`]);
        },
      )
      .example('$0 review list', '')
      .demandCommand(1, 'Name what to do: list, accept or discard'),
  );
}
