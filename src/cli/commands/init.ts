import type { Program } from '../options.js';
import { indent, show, table } from '../output.js';

export function initCommand(program: Program): void {
  program.command(
    'init',
    'Write a commented shoulderdb.yaml',
    (command) => command.example('$0 init --config /etc/shoulderdb/shoulderdb.yaml', ''),
    async (options) => {
      const { init } = await import('../../app/config/init.js');
      show(options, await init(options.config), ({ file, aeTitle, host, port }) => [
        `Wrote ${file}`,
        '',
        'Ask the PACS administrator to register this node as a destination, and to allow it C-FIND and C-MOVE:',
        ...indent(
          table([
            ['AE title', aeTitle],
            ['Host', host],
            ['Port', port],
          ]),
        ),
        'It offers no Storage Commitment and keeps no originals, so the PACS must keep its own.',
        '',
        "Then put the PACS's AE title, host and port under `peers` and `scp.allow`, set `scp.host`,",
        'and try `shoulderdb echo`.',
      ]);
    },
  );
}
