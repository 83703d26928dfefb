import type { BackupReport } from '../../app/maintain/backup.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';
import { withBar } from '../progress.js';

const reportLines = ({ folder, cases, images, hasKey }: BackupReport): string[] => [
  `Backed up the index of ${cases} case(s), the audit log and ${images} spooled image(s) to ${folder}.`,
  hasKey
    ? "It holds the key and patients' names: guard it as you do stateDir."
    : 'stateDir has no key, so the backup has none. If anything was filed, keep your earlier backups.',
];

export function backupCommand(program: Program): void {
  program.command(
    'backup <dir>',
    'Copy the key, index, spool and audit log to a new folder; safe while serving',
    (command) =>
      command
        .positional('dir', { type: 'string', demandOption: true, describe: 'The folder to make' })
        .example('$0 backup /var/backups/shoulderdb/2026-03-12', ''),
    async (options) => {
      const { backup } = await import('../../app/maintain/backup.js');
      const config = await configOf(options);
      const report = await withBar('images', (bar) =>
        backup(config, options.dir, (done, total) => bar.update(done, total)),
      );
      show(options, report, reportLines);
    },
  );
}
