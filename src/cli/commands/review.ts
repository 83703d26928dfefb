import type { Accepted, Choices } from '../../app/review/decide.js';
import { CHOICE_OPTIONS, choicesOf } from '../choices.js';
import { configOf, type CommonOptions, type Program } from '../options.js';
import { show, tell } from '../output.js';
import { reviewLines, seriesLines } from '../review-lines.js';

const ID = { type: 'string', demandOption: true, describe: 'A series ID from `review list`' } as const;

async function list(options: CommonOptions & { discarded?: boolean }): Promise<void> {
  const { discardedList, reviewList } = await import('../../app/review/list.js');
  const { withStore } = await import('../../app/with-store.js');
  const entries = await withStore(await configOf(options), options.discarded ? discardedList : reviewList);
  show(options, entries, () =>
    options.discarded && entries.length === 0 ? ['No discarded series is kept.'] : reviewLines(entries),
  );
}

async function showOne(options: CommonOptions, id: string): Promise<void> {
  const { waitingSeries } = await import('../../app/review/series-details.js');
  const { withStore } = await import('../../app/with-store.js');
  show(options, await withStore(await configOf(options), (store) => waitingSeries(store, id)), seriesLines);
}

const acceptedLines = ({ filed, notices }: Accepted): string[] => [
  ...filed.map(({ path }) => `Filed ${path}`),
  ...notices,
];

async function acceptAll(options: CommonOptions, ids: string[], choices: Choices): Promise<void> {
  const { operatorName, withNode } = await import('../../app/node.js');
  const { accept } = await import('../../app/review/decide.js');
  const { acceptSeveral } = await import('../../app/review/accept-several.js');
  await withNode(await configOf(options), 'command', async (node) => {
    if (ids.length === 1) return show(options, await accept(node, ids[0]!, choices, operatorName()), acceptedLines);
    const result = await acceptSeveral(node, ids, choices, operatorName());
    show(options, result, ({ accepted, left }) => [
      ...accepted.flatMap(acceptedLines),
      `Accepted ${accepted.length} of ${accepted.length + left.length} series.`,
    ]);
    for (const { id, error } of result.left) tell(`Series ${id} was not accepted: ${error}`);
    if (result.left.length > 0) process.exitCode = 1;
  });
}

export function reviewCommand(program: Program): void {
  program.command('review', 'List, show, accept, discard or restore held and set-aside series', (review) =>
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
        'show <id>',
        'One in full, with the evidence and the cases of its patient',
        (command) => command.positional('id', ID).example('$0 review show 7', ''),
        (options) => showOne(options, options.id),
      )
      .command(
        'accept <ids..>',
        'File one or several; flags override the proposal',
        (command) =>
          command
            .positional('ids', { ...ID, array: true, describe: 'Series IDs from `review list`' })
            .options(CHOICE_OPTIONS)
            .option('replace', { type: 'boolean', describe: "Put it in the place of the series' other version" })
            .option('hounsfield', { type: 'boolean', describe: 'It is a true CT, though it was taken for a map' })
            .example('$0 review accept 7 --side R --kernel sharp', '')
            .example('$0 review accept 7 8 9', 'Each as proposed'),
        (options) =>
          acceptAll(
            options,
            options.ids.flatMap((word) => word.match(/[^,]+/g) ?? word),
            {
              ...choicesOf(options),
              ...(options.replace && { replace: true }),
              ...(options.hounsfield && { hounsfield: true }),
            },
          ),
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
            .positional('id', { ...ID, describe: 'A series ID from `review list --discarded`' })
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
      .demandCommand(1, 'Name what to do: list, show, accept, discard or restore'),
  );
}
