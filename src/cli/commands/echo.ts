import { configOf, type CommonOptions, type Program } from '../options.js';
import { show, table } from '../output.js';

async function check(options: CommonOptions, peer?: string): Promise<void> {
  const { withNode } = await import('../../app/node.js');
  const { checkSetUp } = await import('../../app/pull/check.js');
  const result = await withNode(await configOf(options), 'command', (node) => checkSetUp(node, peer));
  show(options, result, ({ steps }) => table(steps.map(({ step, outcome, message }) => [step, outcome, message])));
  if (result.steps.some(({ outcome }) => outcome === 'failed')) process.exitCode = 1;
}

export function echoCommand(program: Program): void {
  program.command(
    'echo [peer]',
    'Check that a peer answers C-ECHO',
    (command) =>
      command
        .positional('peer', { type: 'string', describe: 'The peer to ask (the first one configured)' })
        .option('check', { type: 'boolean', describe: 'Try the whole set-up, step by step' })
        .example('$0 echo pacs --check', ''),
    async (options) => {
      if (options.check) return check(options, options.peer);
      const { echoPeer } = await import('../../app/config/peers.js');
      const result = await echoPeer(await configOf(options), options.peer);
      show(options, result, ({ peer, aeTitle, ms }) => [`${peer} (${aeTitle || 'DICOMweb'}) answered in ${ms} ms.`]);
    },
  );
}
