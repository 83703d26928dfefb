import { CHOICE_OPTIONS, choicesOf } from '../choices.js';
import { configOf, type CommonOptions, type Program } from '../options.js';
import { show } from '../output.js';
import { reviewLines } from '../review-lines.js';

const ID = { type: 'string', demandOption: true, describe: 'From `review list`' } as const;

async function list(options: CommonOptions & { discarded?: boolean }): Promise<void> {
  const { discardedList, reviewList } = await import('../../app/review/list.js');
  const { withStore } = await import('../../app/with-store.js');
  const entries = await withStore(await configOf(options), options.discarded ? discardedList : reviewList);
  show(options, entries, () =>
    options.discarded && entries.length === 0 ? ['No discarded series is kept.'] : reviewLines(entries),
  );
}

export function reviewCommand(program: Program): void {
  program.command('review', 'List, accept, discard or restore held and set-aside series', (review) =>
    review
      .command(
        'list',
        'Held and set-aside series',
        (command) =>
          command
            .option('discarded', { type: 'boolean', describe: 'Show what `review restore` can bring back' })
            .example('$0 review list', ''),
        list,
      )
      .command(
        'accept <id>',
        'File one; flags override the proposal',
        (command) =>
          command
            .positional('id', ID)
            .options(CHOICE_OPTIONS)
            .option('replace', { type: 'boolean', describe: "Put it in the place of the series' other version" })
            .option('hounsfield', { type: 'boolean', describe: 'It is a true CT, though it was taken for a map' })
            .example('$0 review accept 7 --side R --kernel sharp', ''),
        async (options) => {
          const { operatorName, withNode } = await import('../../app/node.js');
          const { accept } = await import('../../app/review/decide.js');
          const result = await withNode(await configOf(options), 'command', (node) =>
            accept(
              node,
              options.id,
              {
                ...choicesOf(options),
                ...(options.replace && { replace: true }),
                ...(options.hounsfield && { hounsfield: true }),
              },
              operatorName(),
            ),
          );
          show(options, result, ({ filed, notices }) => [...filed.map(({ path }) => `Filed ${path}`), ...notices]);
        },
      )
      .command(
        'discard <id>',
        'Drop one, on record',
        (command) =>
          command
            .positional('id', ID)
            .option('erase', {
              type: 'boolean',
              describe: 'Keep nothing for `review restore`; also for one discarded earlier',
            })
            .example('$0 review discard 7', ''),
        async (options) => {
          const { operatorName, withNode } = await import('../../app/node.js');
          const { discard, erase } = await import('../../app/review/decide.js');
          const result = await withNode(await configOf(options), 'command', (node) =>
            (options.erase ? erase : discard)(node, options.id, operatorName()),
          );
          show(options, result, ({ id, discarded }) => [`Discarded series ${id}: ${discarded} image(s).`]);
        },
      )
      .command(
        'restore <id>',
        'Bring back a discarded one',
        (command) =>
          command
            .positional('id', { ...ID, describe: 'From `review list --discarded`' })
            .example('$0 review restore 7', ''),
        async (options) => {
          const { operatorName, withNode } = await import('../../app/node.js');
          const { restore } = await import('../../app/review/decide.js');
          const result = await withNode(await configOf(options), 'command', (node) =>
            restore(node, options.id, operatorName()),
          );
          show(options, result, ({ id, restored }) => [
            id ? `Series ${id} waits again: ${restored} image(s).` : 'Its images are filed or waiting already.',
          ]);
        },
      )
      .example('$0 review list', '')
      .demandCommand(1, 'Name what to do: list, accept, discard or restore'),
  );
}
