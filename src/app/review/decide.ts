import path from 'node:path';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { identifiersOf } from '../../pipeline/anonymise/identifiers.js';
import { cleanNote } from '../../pipeline/anonymise/note.js';
import type { Target } from '../../pipeline/filing/targets.js';
import { isOtherNameThanCase } from '../../pipeline/judge/other-name.js';
import { acceptStack } from '../../pipeline/review/accept.js';
import { discardStack, eraseStack } from '../../pipeline/review/discard.js';
import { restoreStack } from '../../pipeline/review/restore.js';
import { siblingsOf, stackRow } from '../../pipeline/review/waiting.js';
import { hasCause, OF_THE_STUDY } from '../../scase/causes.js';
import { mismatches } from '../../scase/matching/identity.js';
import { ctFolderName } from '../../scase/names.js';
import type { Choices, Findings } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { checkedNote } from '../notes.js';

export type { Choices };

export interface Accepted {
  id: string;
  filed: { case: string; label: string; folder: string; path: string }[];
  /** What was cut from the note. */
  notices: string[];
}

export function stackId(id: string): number {
  if (/^\d{1,15}$/.test(id)) return Number(id);
  throw new UsageError(`${id} is not a series ID. \`shoulderdb review list\` shows them.`);
}

function acceptedAs(node: Node, id: string, targets: Target[], notices: string[] = []): Accepted {
  const filed = targets.map(({ scase, label }) => ({
    case: scase.id,
    label,
    folder: ctFolderName(scase, label),
    path: path.join(node.config.dataDir, scase.path, ctFolderName(scase, label)),
  }));
  return { id, filed, notices };
}

/** What filing will cut from a note. It has to be asked while the original is still in the spool. */
async function noticesOn(store: Store, id: number, { note }: Choices): Promise<string[]> {
  if (!note) return [];
  checkedNote(note);
  const [image] = store.instances.ofStack(id);
  const file = image && (await readDicom(store.spool.pathOf(image.file)).catch(() => undefined));
  return cleanNote(note, file && identifiersOf(file)).notices;
}

export async function accept(node: Node, id: string, choices: Choices, who: string): Promise<Accepted> {
  const notices = await noticesOn(node.store, stackId(id), choices);
  return acceptedAs(node, id, await acceptStack(node, stackId(id), { choices, who }), notices);
}

export interface StudyAccepted {
  accepted: Accepted[];
  /** Those that still need a person. */
  left: { id: string; error: string }[];
}

/** A correction carries over to the series about which the image said the same. */
function carriedOver(
  { anatomy, stage, phantoms, note }: Choices,
  { findings: from }: StackRow,
  { findings: to }: StackRow,
): Choices {
  const alike = (...topics: (keyof Findings)[]): boolean =>
    topics.every((topic) => from?.[topic].value === to?.[topic].value);
  return {
    ...(alike('anatomy', 'shoulders') && { anatomy }),
    ...(alike('prosthesis') && { stage }),
    ...(alike('phantoms') && { phantoms }),
    note,
  };
}

/** Whether a held series has another name than a case that it would follow the accepted one into. */
async function isOtherwiseNamed(store: Store, row: StackRow, targets: Target[]): Promise<boolean> {
  const [[image], key] = [store.instances.ofStack(row.id), await readKey(store.stateDir)];
  if (!image || !key) return false;
  const { name } = headerOf(await readDicom(store.spool.pathOf(image.file))).patient;
  return targets.some(({ scase }) => isOtherNameThanCase(store.cases, key, name, scase));
}

/** Accepts one series, then the study's other held ones into the same case. One with a fault of its own stays held. */
export async function acceptStudy(node: Node, id: string, choices: Choices, who: string): Promise<StudyAccepted> {
  const first = stackRow(node.store, stackId(id));
  const siblings = siblingsOf(node.store, first).filter(
    ({ seriesUid, causes }) => !(choices.replace && seriesUid === first.seriesUid && hasCause(causes, 'version')),
  );
  const answered = (first.causes ?? []).map(({ kind }) => kind).filter((kind) => OF_THE_STUDY.includes(kind));
  const [patient] = node.store.instances.ofStack(first.id);
  const notices = await noticesOn(node.store, first.id, choices);
  const targets = await acceptStack(node, first.id, { choices, who });
  const result: StudyAccepted = { accepted: [acceptedAs(node, id, targets, notices)], left: [] };
  const [only, second] = targets;
  for (const row of siblings) {
    try {
      if (patient && node.store.instances.ofStack(row.id).some((image) => mismatches(patient, image).length > 0))
        throw new Error('It has another birth date, sex or issuer than the accepted series. Decide it by itself.');
      if (await isOtherwiseNamed(node.store, row, targets))
        throw new Error('It has another name than the accepted series. Decide it by itself.');
      const carried = carriedOver({ ...choices, anatomy: only!.seriesClass.anatomy }, first, row);
      const own = second ? {} : { ...carried, case: only!.scase.id };
      result.accepted.push(
        acceptedAs(node, String(row.id), await acceptStack(node, row.id, { choices: own, who, answered })),
      );
    } catch (error) {
      result.left.push({ id: String(row.id), error: causeOf(error) });
    }
  }
  return result;
}

export async function discard(node: Node, id: string, who: string): Promise<{ id: string; discarded: number }> {
  return { id, discarded: (await discardStack(node, stackId(id), who)).slices };
}

/** A discard that cannot be taken back. It also takes a series that was discarded earlier. */
export async function erase(node: Node, id: string, who: string): Promise<{ id: string; discarded: number }> {
  return { id, discarded: await eraseStack(node, stackId(id), who) };
}

/** `id` is null where the images turned out to be filed or waiting already. */
export async function restore(node: Node, id: string, who: string): Promise<{ id: string | null; restored: number }> {
  const row = await restoreStack(node, stackId(id), who);
  return { id: row && String(row.id), restored: row?.slices ?? 0 };
}
