import type { FoundPatient, FoundStudy } from '../../app/pull/find.js';
import { configOf, PEER_OPTION, type Program } from '../options.js';
import { indent, show, table, tell } from '../output.js';

const OPTIONS = {
  date: { type: 'string', requiresArg: true, describe: 'Only studies of this day, month or year, or FROM..TO' },
  description: { type: 'string', requiresArg: true, describe: 'Only studies with this text in their description' },
  accession: { type: 'string', requiresArg: true, describe: 'Only the study with this accession number' },
  all: { type: 'boolean', describe: 'Without IPPs: also the studies that have no CT' },
  out: { type: 'string', requiresArg: true, describe: 'Write the studies to this CSV file, for `pull --list`' },
  ...PEER_OPTION,
} as const;

function studyLines(study: FoundStudy, isInDoubt: boolean): string[] {
  const { ipp, patientName, birthDate, sex, issuer, date, description, uid, series, availability } = study;
  const rows = series.map(({ number, modality, description, images, filedAs, stored }) => [
    ...[number, modality, description, images ?? '?'],
    filedAs.join(', ') || (stored > 0 ? 'no (received)' : 'no'),
  ]);
  const who = [
    ipp,
    patientName.replaceAll('^', ' '),
    ...(isInDoubt ? [birthDate && `born ${birthDate}`, sex, issuer] : []),
  ];
  return [
    [...who, date, description, uid, availability !== 'ONLINE' && availability.toLowerCase()]
      .filter(Boolean)
      .join('  '),
    ...indent(table([['Series', 'Modality', 'Description', 'Images', 'Filed'], ...rows])),
  ];
}

function patientLines({ ipp, studies, advice }: FoundPatient): string[] {
  if (studies.length === 0) return [`${ipp}  not found. ${advice}`];
  return [
    ...studies.flatMap((study) => studyLines(study, advice !== undefined)),
    ...(advice ? [`${ipp}  ${advice}`] : []),
  ];
}

export function findCommand(program: Program): void {
  program.command(
    'find [ipp..]',
    'List studies and series on the PACS, by patient, date, description or accession number',
    (command) =>
      command
        .positional('ipp', { type: 'string', array: true, describe: 'Patient numbers' })
        .options(OPTIONS)
        .example('$0 find 918819', '')
        .example('$0 find --date 2023 --description epaule --out cohort.csv', ''),
    async (options) => {
      const { operatorName } = await import('../../app/node.js');
      const { findPatients } = await import('../../app/pull/find.js');
      const { openList } = await import('../../app/pull/report.js');
      const { withStore } = await import('../../app/with-store.js');
      const config = await configOf(options);
      const writeList = options.out === undefined ? undefined : await openList(options.out);
      const { ipp: ipps = [], date, description, accession, all, peer } = options;
      const request = { ipps, date, description, accession, all, peer };
      const result = await withStore(config, (store) => findPatients(config, store, request, operatorName()));
      show(options, result, ({ patients }) =>
        patients.length > 0 ? patients.flatMap(patientLines) : ['No study was found.'],
      );
      const list = await writeList?.(result.patients);
      [...result.notices, ...result.problems, ...(list ? [list.said] : [])].forEach(tell);
      if (result.problems.length > 0 || list?.isWhole === false) process.exitCode = 1;
    },
  );
}
