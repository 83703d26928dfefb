import type { Verification } from '../../app/curate/verify.js';
import { configOf, type Program } from '../options.js';
import { show } from '../output.js';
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
    (command) => command.example('$0 verify', 'Exits with 1 if there is a fault'),
    async (options) => {
      const { verifySite } = await import('../../app/curate/verify.js');
      const config = await configOf(options);
      const result = await withBar('cases', (bar) => verifySite(config, (done, total) => bar.update(done, total)));
      show(options, result, lines);
      if (result.faults.length > 0) process.exitCode = 1;
    },
  );
}
