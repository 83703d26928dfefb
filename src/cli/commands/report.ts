import { configOf, type Program } from '../options.js';
import { indent, show } from '../output.js';
import { stopSignal } from '../signals.js';

export function reportCommand(program: Program): void {
  program.command(
    'report [path]',
    'Describe the tree or a folder of DICOM: CSV and a page',
    (command) =>
      command
        .positional('path', {
          type: 'string',
          describe: 'A folder of DICOM, a zip, an SCase ID or a CT folder (the whole tree)',
        })
        .option('out', { type: 'string', requiresArg: true, default: 'report', describe: 'The folder to write to' })
        .example('$0 report /media/cdrom --out cd-report', 'Before importing')
        .example('$0 report --out inventory', 'The whole tree'),
    async (options) => {
      const { report } = await import('../../app/export/report.js');
      const { withBar } = await import('../progress.js');
      const config = await configOf(options, options.path === undefined ? 'database' : 'settings');
      const request = { path: options.path, out: options.out, signal: stopSignal() };
      const result = await withBar('images', (bar) =>
        report(config, { ...request, onProgress: (done, total) => bar.update(done, total) }),
      );
      show(options, result, ({ series, unreadable, files }) => [
        ...series.flatMap(({ number, path, odd }) => [`#${number} ${path}`, ...indent(odd)]),
        ...unreadable.map(({ path, cause }) => `${path} cannot be read: ${cause}`),
        `${series.length} series, ${unreadable.length} unreadable file(s). Written:`,
        ...indent(files),
      ]);
    },
  );
}
