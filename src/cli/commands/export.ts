import path from 'node:path';
import { UsageError } from '../../app/errors.js';
import type { Selection } from '../../app/export/selection.js';
import { configOf, type Program } from '../options.js';
import { show, table, tell } from '../output.js';
import { stopSignal } from '../signals.js';

const [DEFAULT_THRESHOLD_HU, DEFAULT_GZIP] = [200, 6];
const ONLY_FOR = { compress: 'dicom', gzip: 'nifti', threshold: 'stl' } as const;

function numberIn(flag: string, text: string, [min, max]: [number, number]): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (value >= min && value <= max) return value;
  throw new UsageError(`--${flag} takes a number from ${min} to ${max}, with a point for decimals, not "${text}".`);
}

function gridOf(text: string): [number, number, number] {
  const parts = text.trim().split(/[,x\s]+/);
  if (parts.length !== 1 && parts.length !== 3)
    throw new UsageError('--resample takes one size in millimetres, such as 0.5, or three, such as 0.5,0.5,1.');
  const [x, y = x, z = x] = parts.map((part) => numberIn('resample', part, [0.1, 20])) as [number];
  return [x, y, z] as [number, number, number];
}

async function rowsOf(list: string, sheet?: string): Promise<Selection['rows']> {
  const { readWorklist } = await import('../../app/pull/worklist/worklist.js');
  const { asks, ignored, notices, refusals } = await readWorklist(list, sheet);
  if (refusals)
    throw new UsageError(
      `${list} says in line ${refusals.join(', ')} that consent was refused, so nothing was exported. Hide or delete such rows.`,
    );
  if (ignored.length > 0) tell(`These columns are not used: ${ignored.join(', ')}.`);
  notices.forEach(tell);
  return asks;
}

export function exportCommand(program: Program): void {
  program.command(
    'export [names..]',
    'Write de-identified copies, volumes or bone meshes',
    (command) =>
      command
        .positional('names', { type: 'string', array: true, describe: 'SCase IDs, CT folders or IPPs' })
        .options({
          all: { type: 'boolean', describe: 'Every case' },
          list: { type: 'string', requiresArg: true, describe: 'A CSV, xlsx or text file of IPPs or SCase IDs' },
          sheet: { type: 'string', requiresArg: true, describe: "The list's sheet (the first visible one with IPPs)" },
          format: { choices: ['dicom', 'nifti', 'stl'] as const, default: 'dicom' as const, describe: 'What to write' },
          out: { type: 'string', requiresArg: true, default: 'export', describe: 'The folder to write to' },
          resample: { type: 'string', requiresArg: true, describe: 'A regular, untilted grid of MM, or X,Y,Z' },
          crop: { choices: ['shoulder'] as const, describe: 'Only a box around each shoulder, without the head' },
          'despite-drawn': { type: 'boolean', describe: 'Export even where text seems drawn into the pixels' },
          zip: { type: 'boolean', describe: 'Pack each case in a zip' },
          compress: { choices: ['jpeg-ls', 'rle'] as const, describe: 'Lossless compression, for dicom' },
          gzip: {
            type: 'string',
            requiresArg: true,
            describe: `The level, for nifti; 0 writes a plain .nii (${DEFAULT_GZIP})`,
          },
          threshold: {
            type: 'string',
            requiresArg: true,
            describe: `The bone surface's HU, for stl (${DEFAULT_THRESHOLD_HU})`,
          },
        })
        .example('$0 export P555 --zip --out share', 'A copy that may leave the lab')
        .example('$0 export --list cohort.xlsx --format nifti', 'What is filed of a cohort')
        .example('$0 export N42 --crop shoulder', 'The shoulders of a whole-body scan, without the face')
        .example('$0 export CT-P555-918819-1 --format nifti --resample 0.5', ''),
    async (options) => {
      const { names = [], all, list, format, out, zip, compress, crop, despiteDrawn } = options;
      if (options.sheet !== undefined && list === undefined) throw new UsageError('--sheet goes with --list only.');
      const isNamed = names.length > 0 || list !== undefined;
      if (!isNamed && !all)
        throw new UsageError('Name what to export: SCase IDs, CT folders or IPPs, --list FILE, or --all.');
      if (isNamed && all)
        throw new UsageError('--all exports every case. Leave it out, or leave out the names and --list.');
      for (const [flag, own] of Object.entries(ONLY_FOR)) {
        if (options[flag] !== undefined && format !== own)
          throw new UsageError(`--${flag} goes with --format ${own} only.`);
      }
      const request = {
        ...{ names, all, format, out, zip, compress, crop, despiteDrawn, signal: stopSignal() },
        rows: list === undefined ? undefined : await rowsOf(list, options.sheet),
        resample: options.resample === undefined ? undefined : gridOf(options.resample),
        gzip: Math.round(numberIn('gzip', options.gzip ?? String(DEFAULT_GZIP), [0, 9])),
        threshold: numberIn('threshold', options.threshold ?? String(DEFAULT_THRESHOLD_HU), [-900, 3000]),
      };
      const { exportSeries } = await import('../../app/export/export.js');
      const { operatorName } = await import('../../app/node.js');
      const { withStore } = await import('../../app/with-store.js');
      const { withBar } = await import('../progress.js');
      const result = await withStore(await configOf(options), (store) =>
        withBar('slices', (bar) =>
          exportSeries(store, {
            ...request,
            who: operatorName(),
            onProgress: (done, total) => bar.update(done, total),
          }),
        ),
      );
      const ending = { dicom: '', nifti: request.gzip > 0 ? '.nii.gz' : '.nii', stl: '.stl' }[format];
      const placeOf = (stem: string, pseudonym: string): string =>
        path.join(out, zip ? `${pseudonym}.zip` : stem + ending);
      show(options, result, ({ series }) =>
        table(series.map((one) => [one.folder, one.path ? placeOf(one.path, one.pseudonym) : 'not exported'])),
      );
      const told = result.series.flatMap(({ folder, warning, error }) =>
        (error ?? warning) ? `${folder}: ${error ?? warning}` : [],
      );
      for (const line of new Set(told)) tell(line);
      for (const name of result.missing)
        tell(`${name}: no filed series matches its row. Check its side, group and date, or pull it.`);
      if (result.missing.length > 0 || result.series.some(({ error }) => error)) process.exitCode = 1;
    },
  );
}
