// Rewrites the tables of docs/conformance.md from the program's own data: npx tsx scripts/conformance.ts
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { LIMITS } from '../src/app/config/limits.js';
import { text, type Dataset } from '../src/dicom/dataset.js';
import { datasetOf } from '../src/dicom/dictionary.js';
import { Tags } from '../src/dicom/tags.js';
import { IMPLEMENTATION, SopClass, SYNTAXES, syntaxOf } from '../src/dicom/uids.js';
import { PATIENT_ROOT, STUDY_ROOT } from '../src/dimse/client/query.js';
import { listen } from '../src/dimse/server/listen.js';
import { answerContext, REJECTS, serviceOf } from '../src/dimse/server/negotiate.js';
import { formatStatus, Status } from '../src/dimse/status.js';
import { MIN_TLS_VERSION } from '../src/dimse/tls/credentials.js';
import type { Session } from '../src/dimse/types.js';
import { GET_PROPOSALS } from '../src/scu/dimse/proposals.js';
import { listImages, listSeries, listStudies } from '../src/scu/find.js';
import { openArchive } from '../src/scu/open.js';

export const PAGE = path.join(import.meta.dirname, '../docs/conformance.md');

type Table = (string | number)[][];

const nameIn = (names: object, value: unknown): string => Object.entries(names).find(([, each]) => each === value)![0];

function syntaxNames(uids: string[]): string {
  return uids.length === SYNTAXES.length ? 'All of the above' : uids.map((uid) => syntaxOf(uid)!.name).join(', ');
}

/** Ranks by asking the negotiator, with each syntax proposed ahead of each other. */
function syntaxes(): Table {
  const session = { store() {} } as unknown as Session;
  const chosen = (transferSyntaxes: string[]): string =>
    answerContext({ id: 1, sopClassUid: SopClass.CtImage, transferSyntaxes }, session).transferSyntax;
  const beaten = SYNTAXES.map(({ uid }) => SYNTAXES.filter((other) => chosen([uid, other.uid]) !== uid).length);
  const tiers = [...new Set(beaten)].sort((a, b) => a - b);
  return SYNTAXES.map(({ name, uid, lossy }, n) => [name, uid, lossy ? 'Yes' : 'No', tiers.indexOf(beaten[n]) + 1]);
}

function storageClasses(): Table {
  return Object.entries(SopClass)
    .filter(([, uid]) => serviceOf(uid) === 'store')
    .map(([name, uid]) => {
      const proposed = GET_PROPOSALS.filter(({ sopClassUid }) => sopClassUid === uid);
      return [name, uid, syntaxNames(proposed.flatMap(({ transferSyntaxes }) => transferSyntaxes)) || 'None'];
    });
}

/** Records what the real queries send to an archive on loopback. */
async function queryKeys(): Promise<Table> {
  const queries: Dataset[] = [];
  const match = datasetOf({ PatientID: '1', StudyInstanceUID: '1', SeriesInstanceUID: '1', SOPInstanceUID: '1' });
  const find = (query: Dataset): Dataset[] => (queries.push(query), [match]);
  const archive = await listen({ host: '127.0.0.1', port: 0, warn: console.warn, admit: () => ({ find, end() {} }) });
  try {
    const peer = { name: 'pacs', aeTitle: 'PACS', host: '127.0.0.1', port: archive.port };
    const asked = openArchive({ ...peer, parallel: 1, pauseSeconds: 0, lateSeconds: 0 }, 'NODE');
    await asked.searching(async (search) => {
      const [study] = (await listStudies(asked, search, { ipp: '1' })).studies;
      await listSeries(asked, search, study);
      await listImages(asked, study, '1');
    });
  } finally {
    await archive.close();
  }
  return queries.map((query) => {
    const tags = [...query.keys()].filter((tag) => tag !== Tags.QueryRetrieveLevel);
    const keys = (hasValue: boolean): string =>
      tags
        .filter((tag) => (text(query, tag) !== '') === hasValue)
        .map((tag) => nameIn(Tags, tag))
        .join(', ');
    return [text(query, Tags.QueryRetrieveLevel), keys(true), keys(false)];
  });
}

const STORE_STATUSES: [number, string][] = [
  [Status.Success, 'The object is synced to disk'],
  [Status.SopClassNotSupported, 'The SOP class is not that of the presentation context'],
  [Status.OutOfResources, 'The disk is full or failing, or the object is too large'],
  [Status.CannotUnderstand, 'The object cannot be read, or the request has no dataset or no Affected SOP Instance UID'],
];

const REJECTED_WHEN: Record<keyof typeof REJECTS, string> = {
  'calling-ae-not-recognized': '`scp.allow` does not admit the calling AE title from that address',
  'called-ae-not-recognized': 'The called AE title is neither `scp.aeTitle` nor in `scp.routes`',
  'unknown-context': 'The application context is not that of DICOM',
  'unknown-version': 'The protocol version is not 1',
  'too-many-associations': 'Too many associations are open',
  'internal-error': 'The node failed while it answered',
};

async function tables(): Promise<Record<string, Table>> {
  const models = [STUDY_ROOT, PATIENT_ROOT].flatMap(({ find, move, get }) => [find, move, get]);
  return {
    identity: [
      ['Item', 'Value'],
      ['Implementation Class UID', IMPLEMENTATION.classUid],
      ['Implementation Version Name', `\`${IMPLEMENTATION.versionName}\``],
      ['Verification SOP Class, as SCP and SCU', SopClass.Verification],
      ['Lowest TLS version', MIN_TLS_VERSION],
    ],
    syntaxes: [['Transfer syntax', 'UID', 'Lossy', 'Preference'], ...syntaxes()],
    classes: [['Storage class', 'UID', 'Proposed for C-GET'], ...storageClasses()],
    statuses: [
      ['Status', 'Name', 'When'],
      ...STORE_STATUSES.map(([status, when]) => [formatStatus(status), nameIn(Status, status), when]),
    ],
    rejections: [
      ['Result', 'Source', 'Reason', 'When'],
      ...Object.entries(REJECTS).map(([refusal, { result, source, reason }]) => [
        ...[result, source, reason],
        REJECTED_WHEN[refusal as keyof typeof REJECTS],
      ]),
    ],
    models: [
      ['SOP class', 'UID', 'Proposed syntaxes'],
      ...models.map(({ sopClassUid: uid, transferSyntaxes }) => [
        nameIn(SopClass, uid),
        uid,
        syntaxNames(transferSyntaxes),
      ]),
    ],
    keys: [['Level', 'Matching keys', 'Return keys'], ...(await queryKeys())],
    limits: [['What', 'Limit', 'Beyond it'], ...LIMITS.map(({ what, value, beyond }) => [what, value, beyond])],
  };
}

/** The page, with a fresh table under each `<!-- table: NAME -->`. */
export async function refreshed(page: string): Promise<string> {
  for (const [name, [head, ...rows]] of Object.entries(await tables())) {
    const mark = `<!-- table: ${name} -->`;
    if (!page.includes(mark)) throw new Error(`The page lacks ${mark}. Put it where the table belongs.`);
    const lines = [head, head.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`);
    page = page.replace(new RegExp(`${mark}\\n+(\\|.*\\n)*`), () => `${mark}\n\n${lines.join('')}\n`);
  }
  return format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === import.meta.filename) writeFileSync(PAGE, await refreshed(readFileSync(PAGE, 'utf8')));
