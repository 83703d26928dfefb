import { configOf, PEER_OPTION, WISH_OPTIONS, wishOf, type Program } from '../options.js';
import { show, table, tell } from '../output.js';

export function pullCommand(program: Program): void {
  program.command(
    'pull <ipp..>',
    "Retrieve a patient's CT from the PACS, and file it",
    (command) =>
      command
        .positional('ipp', { type: 'string', array: true, demandOption: true, describe: 'Patient numbers' })
        .options({ ...PEER_OPTION, ...WISH_OPTIONS })
        .example('$0 pull 918819 --side R', 'Pull one patient, whose right shoulder is the one of interest'),
    async (options) => {
      const { operatorName, withNode } = await import('../../app/node.js');
      const { pull } = await import('../../app/pull.js');
      const request = { ipps: options.ipp, peer: options.peer, wish: wishOf(options), who: operatorName() };
      const result = await withNode(await configOf(options), 'command', (node) => pull(node, request));
      show(options, result, ({ patients }) =>
        table([
          ['IPP', 'Outcome', 'Images', 'Held', 'Filed'],
          ...patients.map((one) => [
            one.ipp,
            one.outcome,
            `${one.received}/${one.expected}`,
            one.held,
            one.filed.join(', '),
          ]),
        ]),
      );
      for (const problem of new Set(result.patients.flatMap(({ problems }) => problems))) tell(problem);
      if (result.patients.some(({ outcome }) => outcome !== 'complete' && outcome !== 'already-filed'))
        process.exitCode = 1;
    },
  );
}
