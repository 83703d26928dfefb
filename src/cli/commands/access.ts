import { configOf, type CommonOptions, type Program } from '../options.js';
import { show, table, tell } from '../output.js';

const NAME = {
  type: 'string',
  demandOption: true,
  describe: "The person's name, as the audit log will have it",
} as const;
const ONLY_HERE =
  'The page listens on this machine alone. For others to reach it, set web.host with web.tls, or web.proxy.';

async function add(options: CommonOptions & { name: string }): Promise<void> {
  const { isLoopback } = await import('../../app/config/schema.js');
  const { operatorName } = await import('../../app/node.js');
  const { addLink } = await import('../../app/serve/access.js');
  const { withStore } = await import('../../app/with-store.js');
  const { originOfPage } = await import('../../web/server.js');
  const config = await configOf(options);
  const origin = await originOfPage(config.web);
  const made = await withStore(config, (store) => addLink(store, options.name, origin, operatorName()));
  show(options, made, ({ link }) => [link]);
  tell(`Give this link to ${made.name} alone. It is not shown again.`);
  if (isLoopback(config.web.host) && !config.web.proxy) tell(ONLY_HERE);
}

async function list(options: CommonOptions): Promise<void> {
  const { listLinks } = await import('../../app/serve/access.js');
  const { withStore } = await import('../../app/with-store.js');
  show(options, await withStore(await configOf(options), listLinks), (links) =>
    links.length === 0
      ? ['No one has a personal link.']
      : table([['Name', 'Made'], ...links.map(({ name, madeAt }) => [name, madeAt.slice(0, 10)])]),
  );
}

async function revoke(options: CommonOptions & { name: string }): Promise<void> {
  const { operatorName } = await import('../../app/node.js');
  const { revokeLink } = await import('../../app/serve/access.js');
  const { withStore } = await import('../../app/with-store.js');
  const revoked = await withStore(await configOf(options), (store) => revokeLink(store, options.name, operatorName()));
  show(options, revoked, ({ name }) => [`The link of ${name} no longer opens the page.`]);
}

export function accessCommand(program: Program): void {
  program.command('access', 'Make, list or revoke personal links to the page', (access) =>
    access
      .command(
        'add <name>',
        'Make a link that outlasts restarts',
        (command) => command.positional('name', NAME).example('$0 access add "Lab assistant"', ''),
        (options) => add(options),
      )
      .command('list', 'Who has a link', (command) => command.example('$0 access list', ''), list)
      .command(
        'revoke <name>',
        'End a link at once',
        (command) => command.positional('name', NAME).example('$0 access revoke "Lab assistant"', ''),
        (options) => revoke(options),
      )
      .example('$0 access add "Lab assistant"', '')
      .demandCommand(1, 'Name what to do: add, list or revoke'),
  );
}
