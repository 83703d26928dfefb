import { configOf, type Program } from '../options.js';
import { show } from '../output.js';

export function echoCommand(program: Program): void {
  program.command(
    'echo [peer]',
    'Check that a peer answers C-ECHO',
    (command) =>
      command
        .positional('peer', { type: 'string', describe: 'The peer to ask (the first one configured)' })
        .example('$0 echo pacs', ''),
    async (options) => {
      const { echoPeer } = await import('../../app/peers.js');
      const result = await echoPeer(await configOf(options), options.peer);
      show(options, result, ({ peer, aeTitle, ms }) => [`${peer} (${aeTitle}) answered in ${ms} ms.`]);
    },
  );
}
