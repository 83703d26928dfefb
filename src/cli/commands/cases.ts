import type { CaseEntry } from '../../app/browse/cases.js';
import { configOf, type Program } from '../options.js';
import { indent, show, table } from '../output.js';

function overview(cases: CaseEntry[]): string[] {
  if (cases.length === 0) return ['No case is filed yet.'];
  return table([
    ['SCase', 'IPP', 'Initials', 'Side', 'Labels'],
    ...cases.map(({ id, ipp, initials, side, series }) => [
      id,
      ipp,
      initials,
      side,
      series.map(({ label }) => label).join(' '),
    ]),
  ]);
}

const historyOf = ({ filedAt, decidedBy, checkedBy }: CaseEntry['series'][number]): string =>
  filedAt
    ? `filed ${new Date(filedAt).toLocaleDateString('sv')} by ${decidedBy}${checkedBy ? `, checked by ${checkedBy}` : ''}`
    : '';

function details(cases: CaseEntry[]): string[] {
  if (cases.length === 0) return ['No filed series fits.'];
  return cases.flatMap(({ id, ipp, initials, side, path, series }) => [
    `${id}  IPP ${ipp}  ${initials}  ${side}  ${path}`,
    ...indent(
      table(series.map((one) => [one.folder, one.date, `${one.slices} slices`, one.description, historyOf(one)])),
    ),
  ]);
}

export function casesCommand(program: Program): void {
  program.command(
    'cases [case]',
    'List the database, or show one case',
    (command) =>
      command
        .positional('case', { type: 'string', describe: 'An SCase ID or an IPP' })
        .option('since', { type: 'string', requiresArg: true, describe: 'Only what was filed on this day or later' })
        .option('unchecked', { type: 'boolean', describe: 'Only what was filed unattended, and no one has looked at' })
        .example('$0 cases P555', '')
        .example('$0 cases --since 2024-03-01 --unchecked', ''),
    async (options) => {
      const { listFiled } = await import('../../app/browse/recent.js');
      const { withStore } = await import('../../app/with-store.js');
      const cases = await withStore(await configOf(options), (store) => listFiled(store, options.case, options));
      const isNarrowed = options.case !== undefined || options.since !== undefined || options.unchecked;
      show(options, cases, isNarrowed ? details : overview);
    },
  );
}
