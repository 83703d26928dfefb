import type { Config } from '../../app/config/schema.js';
import type { ImportedSeries, ImportResult } from '../../app/import/import.js';
import { configOf, WISH_OPTIONS, wishOf, type Program } from '../options.js';
import { indent, show, table, tell } from '../output.js';
import { stopSignal } from '../signals.js';

function outcomes({ filedAs, filedBefore, waiting, group, side }: ImportedSeries, dryRun: boolean): string[] {
  const before = waiting.some(({ state }) => state === 'held') ? 'filed earlier as' : 'already in';
  const lines = [
    ...filedAs.map((folder) => `${filedBefore.includes(folder) ? before : 'filed as'} ${folder}`),
    ...waiting.map(({ id, state, reason }) => `${state === 'held' ? 'held' : 'set aside'} as ${id}: ${reason}`),
  ];
  if (dryRun) lines.push(['would be imported', group && `group ${group}`, side].filter(Boolean).join(', '));
  return lines.length > 0 ? lines : ['nothing filed'];
}

function importLines({ dryRun, files, dicom, ignored, refused, series }: ImportResult): string[] {
  const rows = series.flatMap((one) =>
    outcomes(one, dryRun).map((line, index) => [
      ...(index === 0 ? [one.ipp, one.description, one.files] : ['', '', '']),
      line,
    ]),
  );
  const reasons = [...new Set(ignored.map(({ reason }) => reason))];
  const isHeld = series.some(({ waiting }) => waiting.some(({ state }) => state === 'held'));
  return [
    ...(rows.length > 0 ? [...table([['IPP', 'Series', 'Files', 'Outcome'], ...rows]), ''] : []),
    `${files} file(s): ${dicom} DICOM, ${ignored.length} ignored, ${refused.length} refused.`,
    ...indent(reasons.map((reason) => `${ignored.filter((file) => file.reason === reason).length} ignored: ${reason}`)),
    ...(isHeld ? ['Decide on what is held with `shoulderdb review list`.'] : []),
    ...(dryRun ? ['This was a dry run: nothing was imported.'] : []),
  ];
}

export function importCommand(program: Program): void {
  program.command(
    'import <path..>',
    'File the CT in folders, CDs and zips',
    (command) =>
      command
        .positional('path', { type: 'string', array: true, demandOption: true, describe: 'Folders, zips or files' })
        .options({ ...WISH_OPTIONS, 'dry-run': { type: 'boolean', describe: 'Show what would be imported' } })
        .example('$0 import /media/cdrom --side R', 'A CD of a patient whose right shoulder is the one of interest')
        .example('$0 import TSA-update-20240312.zip --dry-run', ''),
    async (options) => {
      const signal = stopSignal();
      const { operatorName, withNode } = await import('../../app/node.js');
      const { importPaths } = await import('../../app/import/import.js');
      const { withBar } = await import('../progress.js');
      const { isNowhere, withPassingState } = await import('../../app/config/whereabouts.js');
      const { requireSources } = await import('../../app/given-paths.js');
      const request = { paths: options.path, wish: wishOf(options), who: operatorName(), dryRun: options['dry-run'] };
      // A mistyped path must not start a database.
      requireSources(request.paths);
      const config = await configOf(options, request.dryRun ? 'settings' : 'start');
      const run = (site: Config): Promise<ImportResult> =>
        withBar('', (bar) =>
          withNode(site, 'command', (node) =>
            importPaths(node, request, {
              signal,
              onProgress: (done, total, status) => bar.update(done, total, status || 'files read'),
            }),
          ),
        );
      const isPassing = request.dryRun && isNowhere(config, options.config);
      if (isPassing) tell(`There is no database in ${process.cwd()}, so this dry run knows of nothing that is filed.`);
      const result = await (isPassing ? withPassingState(config, run) : run(config));
      show(options, result, importLines);
      for (const { path, reason, mayHoldImages } of result.ignored)
        if (mayHoldImages) tell(`Not opened ${path}: ${reason}.`);
      for (const { path, reason } of result.refused) tell(`Refused ${path}: ${reason}`);
      result.problems.forEach(tell);
      if (result.refused.length + result.problems.length > 0) process.exitCode = 1;
    },
  );
}
