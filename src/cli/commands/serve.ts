import { once } from 'node:events';
import { configOf, type Program } from '../options.js';
import { tell } from '../output.js';
import { stopSignal } from '../signals.js';

export function serveCommand(program: Program): void {
  program.command(
    'serve',
    'Receive and file CT, and host the page, until SIGINT or SIGTERM',
    (command) => command.example('$0 serve --config /etc/shoulderdb/shoulderdb.yaml', ''),
    async (options) => {
      const stop = stopSignal();
      const { withNode } = await import('../../app/node.js');
      const { startServing } = await import('../../app/serve.js');
      const { startPage } = await import('../../web/server.js');
      await withNode(await configOf(options), 'serve', async (node) => {
        const serving = await startServing(node, stop, startPage);
        tell(`The page is at ${await node.store.pageLink.read()}`);
        if (!stop.aborted) await once(stop, 'abort');
        await serving.close();
      });
    },
  );
}
