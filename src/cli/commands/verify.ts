import type { Verification } from '../../app/curate/verify.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';
import { privacyLines } from '../privacy-lines.js';
import { withBar } from '../progress.js';

function lines({ cases, series, adopted, faults }: Verification): string[] {
  const counted = adopted > 0 ? ` (${adopted} adopted, without checksums)` : '';
  return [
    ...faults.map(({ kind, path, message }) => `${kind}  ${path}: ${message}`),
    `Checked ${cases} case(s) and ${series} series${counted}: ${faults.length || 'no'} fault(s).`,
  ];
}

export function verifyCommand(program: Program): void {
  program.command(
    'verify',
    'Check the tree, readmes, workbook and spool against the index',
    (command) =>
      command
        .option('privacy', {
          type: 'boolean',
          describe: 'Instead, read every slice for identifiers, private data and drawn text',
        })
        .example('$0 verify', 'Exits with 1 if there is a fault')
        .example('$0 verify --privacy', 'Exits with 1 if a series holds any'),
    async (options) => {
      if (options.privacy) {
        const { verifyPrivacy } = await import('../../app/curate/verify-privacy.js');
        const config = await configOf(options, 'tree');
        const check = await withBar('series', (bar) => verifyPrivacy(config, (done, total) => bar.update(done, total)));
        show(options, check, privacyLines);
        if (check.findings.length > 0) process.exitCode = 1;
        return;
      }
      const { verifySite } = await import('../../app/curate/verify.js');
      const config = await configOf(options);
      const result = await withBar('cases', (bar) => verifySite(config, (done, total) => bar.update(done, total)));
      show(options, result, lines);
      if (result.faults.length > 0) process.exitCode = 1;
    },
  );
}
