import { lstat, readdir, readlink } from 'node:fs/promises';
import path from 'node:path';
import { remapUid } from '../pipeline/anonymise/uids.js';
import type { Writing } from '../pipeline/context.js';
import { hasCause } from '../scase/causes.js';
import { sameIpp } from '../scase/ipp.js';
import { mismatches } from '../scase/matching/identity.js';
import { isFolderOf } from '../scase/names.js';
import { unlessMissing } from '../store/durable.js';
import type { CaseRow, SeriesRow } from '../store/index/cases.js';
import type { Instance } from '../store/index/instances.js';
import type { StackRow } from '../store/index/stacks.js';
import { patientHash, studyHash } from '../store/key.js';
import type { Kept } from '../store/originals.js';
import { commitChange } from '../store/tree/journal.js';
import { listTree } from '../store/tree/listing.js';
import { createStage, REMOVED } from '../store/tree/staging.js';
import { exists, type Step } from '../store/tree/steps.js';
import { namesIn } from '../store/tree/survey.js';

/** What the node writes, by its path inside a case folder. */
const OURS = /^readme\.txt$|^CT-[^/]+\/(series\.json|dicom\/[^/]+\.dcm)$/i;

export interface Removal {
  scase: CaseRow;
  /** Null removes the whole case. */
  row: SeriesRow | null;
  /** Relative to dataDir. */
  path: string;
  /** Null where the folder has gone already. */
  files: string[] | null;
  /** People's work among the files. */
  foreign: string[];
  spooled: number[];
  /** The held stacks that are other versions of the series, and stay. */
  versions: StackRow[];
  /** Sentences on what the removal does not reach. */
  left: string[];
}

const isLastCase = ({ store }: Writing, { ipp }: CaseRow): boolean => store.cases.ofPatient(ipp).length === 1;

/** All of the patient's where no case is left; else those of the studies, or the series, that are filed only here. */
function spooledFor(context: Writing, scase: CaseRow, row: SeriesRow | null): Instance[] {
  const { store, tree } = context;
  const { cases } = store;
  const only = (rows: SeriesRow[]): boolean =>
    rows.length > 0 && rows.every(({ id, caseId }) => (row ? id === row.id : caseId === scase.id));
  const isLast = isLastCase(context, scase);
  return store.studies
    .ofPatient(scase.ipp)
    .filter((studyUid) => row ?? (isLast || only(cases.seriesOfStudy(remapUid(tree.key, studyUid)))))
    .flatMap((studyUid) => store.instances.ofStudy(studyUid))
    .filter(
      ({ ipp, seriesUid }) =>
        sameIpp(ipp, scase.ipp) && (!row || only(cases.seriesWithUid(remapUid(tree.key, seriesUid)))),
    );
}

/**
 * Versions may differ from the filed slices, or only from each other in slices that were never filed. An earlier
 * release did not say which stacks are versions, so of its stacks only late slices are known to be none.
 */
function versionsOf({ store }: Writing, row: SeriesRow, instances: Instance[]): StackRow[] {
  return [...new Set(instances.flatMap(({ stackId }) => stackId ?? []))]
    .flatMap((id) => store.stacks.get(id) ?? [])
    .filter(({ causes, versionOf, extendsSeries, state }) =>
      versionOf
        ? versionOf.includes(row.id) || hasCause(causes ?? [], 'version')
        : state === 'held' && !extendsSeries.includes(row.id),
    );
}

/** As file managers and people name one: `P1-918819 - Copy`, `Copy of P1-918819`, `P1-918819.zip`, but not `P1-9188190`. */
const isCopyOf = (name: string, original: string): boolean =>
  name !== original && name.includes(original) && !/^\d/.test(name.slice(name.indexOf(original) + original.length));

/** Whether kept originals are of what is removed. */
function isKeptOf(context: Writing, { scase, row }: Removal, { entry }: Kept): boolean {
  const { store, tree } = context;
  if (!sameIpp(entry.ipp, scase.ipp)) return false;
  if (row) return remapUid(tree.key, entry.seriesUid) === row.seriesUid;
  return (
    isLastCase(context, scase) ||
    store.cases.seriesOfStudy(remapUid(tree.key, entry.studyUid)).some(({ caseId }) => caseId === scase.id)
  );
}

/** A patient who still has a case has not left the database, so only the studies that go are marked. */
function marksFor(context: Writing, { scase, row }: Removal): string[] {
  const { store, tree } = context;
  if (!row && isLastCase(context, scase)) return [patientHash(tree.key, scase.ipp)];
  return (row ? [row] : store.cases.seriesOfCase(scase.id)).map(({ studyUid }) => studyHash(tree.key, studyUid));
}

/** Other places in the tree with the same images or patient, which the operator would take to be gone. */
async function copiesOf({ store }: Writing, scase: CaseRow, row: SeriesRow | null): Promise<string[]> {
  const { cases, dataDir } = store;
  if (row) {
    const others = cases.seriesWithUid(row.seriesUid).filter(({ id }) => row.seriesUid && id !== row.id);
    const lookalikes = (await namesIn(path.join(dataDir, scase.path))).filter((name) => isCopyOf(name, row.folder));
    return [
      ...others.map(({ folder }) => `${folder} is of the same series, and stays.`),
      ...lookalikes.map((name) => `${name} looks like a copy of it, and stays. Check it by hand.`),
    ];
  }
  const { cases: folders, misnamed } = await listTree(dataDir);
  const unindexed = folders.filter((folder) => cases.get(folder.id)?.path !== folder.path);
  const name = path.posix.basename(scase.path);
  const lookalikes = [
    ...unindexed.map((folder) => folder.path),
    ...misnamed,
    ...(await namesIn(path.join(dataDir, path.posix.dirname(scase.path)))).map(
      (other) => `${path.posix.dirname(scase.path)}/${other}`,
    ),
  ].filter((other) => isCopyOf(path.posix.basename(other), name));
  return [
    ...unindexed
      .filter((folder) => isFolderOf(folder, scase.ipp))
      .map((folder) => `${folder.path} has the same IPP and is not indexed, so it stays. Check it by hand.`),
    ...[...new Set(lookalikes)].map((other) => `${other} looks like a copy of the case, and stays. Check it by hand.`),
  ];
}

export async function planRemoval(context: Writing, scase: CaseRow, row: SeriesRow | null): Promise<Removal> {
  const caseFolder = path.join(context.store.dataDir, scase.path);
  const entries = await unlessMissing(
    readdir(path.join(caseFolder, row?.folder ?? ''), { recursive: true, withFileTypes: true }),
  );
  const files =
    entries
      ?.filter((entry) => !entry.isDirectory())
      .map((entry) => path.relative(caseFolder, path.join(entry.parentPath, entry.name)))
      .sort() ?? null;
  const place = row ? `${scase.path}/${row.folder}` : scase.path;
  const top = path.join(context.store.dataDir, place);
  const links = (await unlessMissing(lstat(top)))?.isSymbolicLink()
    ? [top]
    : (entries ?? []).filter((entry) => entry.isSymbolicLink()).map((link) => path.join(link.parentPath, link.name));
  const instances = spooledFor(context, scase, row);
  const versions = row ? versionsOf(context, row, instances) : [];
  const unjudged = row ? instances.filter(({ stackId }) => stackId === null) : [];
  const meant = row
    ? instances.filter(({ stackId }) => stackId !== null && !versions.some(({ id }) => id === stackId))
    : instances;
  const own = meant.filter((instance) => mismatches(scase, instance).length === 0);
  const left = await copiesOf(context, scase, row);
  for (const link of links) left.push(`${link} is a link to ${await readlink(link)}, which stays. Erase that by hand.`);
  for (const { id, slices } of versions) {
    left.push(`Series ${id} is another version of it, and stays held. Accept or discard it.`);
    if (row && slices < row.slices)
      left.push(
        `Series ${id} has only ${slices} of the ${row.slices} slices. To keep the others, accept it with --replace instead.`,
      );
  }
  if (unjudged.length > 0)
    left.push(
      `${unjudged.length} image(s) of it have just come, and may be another version. They stay, and will be held.`,
    );
  if (own.length < meant.length) {
    left.push(
      `${meant.length - own.length} image(s) with this IPP and another birth date, sex or issuer stay in the spool. See \`shoulderdb review list\`.`,
    );
  }
  return {
    ...{ scase, row, files, left, versions, path: place },
    foreign: (files ?? []).filter((file) => !OURS.test(file)),
    spooled: own.map(({ id }) => id),
  };
}

/** The folder goes into the staging area in one rename, and is deleted with it. */
export async function carryOut(context: Writing, removal: Removal, who: string): Promise<void> {
  const { store, log } = context;
  const { scase, row, path: from, files, spooled } = removal;
  await store.spool.sweep();
  const erases = await store.originals.namesOf((kept) => isKeptOf(context, removal, kept));
  const stage = await createStage(store.dataDir);
  const steps: Step[] = [
    { kind: 'use-number', group: scase.group, number: scase.number },
    { kind: 'note-removal', hashes: marksFor(context, removal) },
  ];
  if (files) steps.push({ kind: 'move', from, to: `${stage}/${REMOVED}` });
  if (row) steps.push({ kind: 'readme-drop', scase, folder: row.folder });
  await commitChange(store, {
    ...{ who, steps, filings: [], spends: spooled, erases },
    drops: row ? { series: row.id } : { case: scase.id, ipp: isLastCase(context, scase) ? scase.ipp : undefined },
    record: {
      action: 'removed',
      what: { case: scase.id, label: row?.label ?? null, files: files?.length ?? 0, spooled: spooled.length },
    },
  });

  await store.previews.sweep();
  log.info(`Removed ${scase.id}${row ? ` label ${row.label}` : ''}.`);
  if (await exists(path.join(store.dataDir, stage, REMOVED))) {
    throw new Error(
      `It has left the database, but some of its files could not be erased, as when another user owns them. Erase ${stage} in dataDir by hand.`,
    );
  }
}
