import type { FoundStudy } from '../../app/pull/find.js';
import { configOf, PEER_OPTION, type Program } from '../options.js';
import { indent, show, table } from '../output.js';

function studyLines({ ipp, patientName, date, description, uid, series }: FoundStudy): string[] {
  const rows = series.map(({ number, modality, description, images, filedAs, stored }) => [
    ...[number, modality, description, images ?? '?'],
    filedAs.join(', ') || (stored > 0 ? 'no (received)' : 'no'),
  ]);
  return [
    [ipp, patientName.replaceAll('^', ' '), date, description, uid].filter(Boolean).join('  '),
    ...indent(table([['Series', 'Modality', 'Description', 'Images', 'Filed'], ...rows])),
  ];
}

export function findCommand(program: Program): void {
  program.command(
    'find <ipp..>',
    "List a patient's studies and series on the PACS",
    (command) =>
      command
        .positional('ipp', { type: 'string', array: true, demandOption: true, describe: 'Patient numbers' })
        .options(PEER_OPTION)
        .example('$0 find 918819', ''),
    async (options) => {
      const { findPatients } = await import('../../app/pull/find.js');
      const { withStore } = await import('../../app/with-store.js');
      const config = await configOf(options);
      const result = await withStore(config, (store) => findPatients(config, store, options.ipp, options.peer));
      show(options, result, ({ patients }) =>
        patients.flatMap(({ ipp, studies, advice }) =>
          studies.length > 0 ? studies.flatMap(studyLines) : [`${ipp}  not found. ${advice}`],
        ),
      );
    },
  );
}
