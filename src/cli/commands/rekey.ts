import { UsageError } from '../../app/errors.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';

const WARNING =
  'Under a new key, series that are filed already are not recognised when they come again, and are filed twice. ' +
  'Nor are removed patients: their scans will be filed, unless you keep them from being sent. ' +
  'Restore secret.key from a backup if you can; otherwise add --yes.';

export function rekeyCommand(program: Program): void {
  program.command(
    'rekey',
    'Go on filing after the secret key was lost for good',
    (command) => command.option('yes', { type: 'boolean', describe: 'Confirm' }).example('$0 rekey --yes', ''),
    async (options) => {
      if (!options.yes) throw new UsageError(WARNING);
      const { operatorName, withNode } = await import('../../app/node.js');
      const { rekey } = await import('../../app/maintain/rekey.js');
      const changed = await withNode(await configOf(options), 'command', (node) => rekey(node, operatorName()));
      show(options, { changed }, () => [
        changed
          ? 'The tree now goes with the key in stateDir. Patients who were removed under the old key are no longer recognised.'
          : 'The key is right already.',
      ]);
    },
  );
}
