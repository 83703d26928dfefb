import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { configOf, type Program } from '../options.js';
import { tell } from '../output.js';
import { stopSignal } from '../signals.js';

/** systemd names the journal's stream by device and inode. The variable alone may be inherited by a terminal. */
function stderrIsJournal(): boolean {
  const { dev, ino } = fstatSync(process.stderr.fd, { bigint: true });
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

export function serveCommand(program: Program): void {
  program.command(
    'serve',
    'Receive and file CT, and host the page, until SIGINT or SIGTERM',
    (command) => command.example('$0 serve --config /etc/shoulderdb/shoulderdb.yaml', ''),
    async (options) => {
      const stop = stopSignal();
      const { withNode } = await import('../../app/node.js');
      const { startServing } = await import('../../app/serve/serve.js');
      const { startPage } = await import('../../web/server.js');
      await withNode(await configOf(options, 'start'), 'serve', async (node) => {
        const serving = await startServing(node, stop, startPage);
        // The link holds the token, and the journal has more readers than stateDir.
        if (stderrIsJournal()) tell('`shoulderdb status` gives the link to the page.');
        else tell(`The page is at ${await node.store.pageLink.read()}`);
        if (!stop.aborted) await once(stop, 'abort');
        await serving.close();
      });
    },
  );
}
