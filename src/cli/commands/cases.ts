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

function details(cases: CaseEntry[]): string[] {
  return cases.flatMap(({ id, ipp, initials, side, path, series }) => [
    `${id}  IPP ${ipp}  ${initials}  ${side}  ${path}`,
    ...indent(table(series.map((one) => [one.folder, one.date, `${one.slices} slices`, one.description]))),
  ]);
}

export function casesCommand(program: Program): void {
  program.command(
    'cases [case]',
    'List the database, or show one case',
    (command) =>
      command.positional('case', { type: 'string', describe: 'An SCase ID or an IPP' }).example('$0 cases P555', ''),
    async (options) => {
      const { listCases } = await import('../../app/browse/cases.js');
      const { withStore } = await import('../../app/with-store.js');
      const cases = await withStore(await configOf(options), (store) => listCases(store, options.case));
      show(options, cases, options.case === undefined ? overview : details);
    },
  );
}
