import { isDeepStrictEqual } from 'node:util';
import { cleanNote } from '../../pipeline/anonymise/note.js';
import type { Wish } from '../../scase/types.js';
import { checkIpp } from '../../scu/check-ipp.js';
import { listStudies, namesOne } from '../../scu/find.js';
import { openArchive } from '../../scu/open.js';
import type { Ask, JobSettings, JobState } from '../../store/index/job-types.js';
import { peerOf } from '../config/peers.js';
import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { checkedNote } from '../notes.js';
import { checkDescription, isUid } from './select.js';
import { parseDates } from './worklist/dates.js';
import { mergeAsks } from './worklist/merge.js';

/** Jobs hold IPPs, so they are not kept for good. */
const KEPT_MS = 90 * 86_400_000;

export interface PullRequest {
  ipps: string[];
  /** The rows of a list, which say more than the flags do. */
  rows?: Ask[];
  wish: Wish;
  date?: string;
  studyUid?: string;
  description?: string;
  peer?: string;
}

const withCleanNote = (wish: Wish): Wish => ({ ...wish, note: cleanNote(checkedNote(wish.note)).note || undefined });

/** What `asksOf` cuts from the notes of a request. */
export const cutFromNotes = ({ wish, rows = [] }: PullRequest): string[] => [
  ...new Set([wish, ...rows.map((row) => row.wish)].flatMap(({ note = '' }) => cleanNote(note).notices)),
];

/** Checks a request, and spells it out patient by patient. */
export async function asksOf(
  { config }: Node,
  { ipps, rows = [], wish, date, studyUid, description, peer }: PullRequest,
): Promise<Ask[]> {
  const dates = date === undefined ? undefined : parseDates(date);
  if (description !== undefined) checkDescription(description);
  if (![studyUid, ...rows.map((row) => row.studyUid)].every((uid) => uid === undefined || isUid(uid)))
    throw new UsageError('--study takes one Study Instance UID, as `shoulderdb find` shows them.');
  const named: Ask[] = [...ipps.map((ipp) => ({ ipp, wish: {} })), ...rows];
  if (named.length === 0 && studyUid !== undefined) {
    const archive = openArchive(peerOf(config, peer), config.scp.aeTitle);
    const { studies } = await archive.searching((search) => listStudies(archive, search, { studyUid }));
    const ipp = studies.map((study) => study.ipp).find(namesOne);
    if (ipp === undefined)
      throw new Error("The PACS lists no study with that UID. Check it, or give the patient's IPP too.");
    named.push({ ipp, wish: {} });
  }
  if (named.length === 0) throw new UsageError('Name what to pull: IPPs, --list FILE, --study UID or --resume.');
  const asks = named.map((ask) => ({
    ipp: checkIpp(ask.ipp),
    wish: withCleanNote({ ...wish, ...ask.wish }),
    dates: ask.dates ?? dates,
    studyUid: ask.studyUid ?? studyUid,
    description,
  }));
  return mergeAsks(JSON.parse(JSON.stringify(asks)) as Ask[]);
}

export function createJob(
  { config, store }: Node,
  asks: Ask[],
  settings: JobSettings,
  state: JobState = 'open',
): number {
  store.jobs.forgetBefore(Date.now() - KEPT_MS);
  return store.jobs.create(asks, { ...settings, peer: peerOf(config, settings.peer).name }, state);
}

/** The newest unfinished job, of these very patients if any are given. New flags replace the job's own. */
export function jobToResume({ store }: Node, asks: Ask[] | null, settings: JobSettings): number | null {
  const job = store.jobs.inState('open').find(
    (each) =>
      !each.running &&
      (!asks ||
        isDeepStrictEqual(
          asks,
          each.asks.map(({ ask }) => ask),
        )),
  );
  if (job) store.jobs.setSettings(job.id, { ...job.settings, ...settings });
  return job?.id ?? null;
}
