import { groupsAlike } from '../../common/lists.js';
import { sum } from '../../common/statistics.js';
import { expiryOf } from '../../pipeline/review/expire.js';
import { discardedIn } from '../../pipeline/review/restore.js';
import type { CauseKind } from '../../scase/causes.js';
import { ippKey, sameIpp } from '../../scase/ipp.js';
import type { Findings, Identity, Proposal } from '../../scase/types.js';
import type { StackRow, StackState } from '../../store/index/stacks.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import type { Node } from '../node.js';

export type ShownIdentity = Omit<Identity, 'ipp'> & {
  of: string;
  /** Empty where an earlier release judged the series last. */
  initials: string;
};

export interface ReviewEntry {
  id: string;
  state: StackState | 'discarded';
  ipp: string;
  /** The same for the series of one study. */
  study: string;
  slices: number;
  reason: string;
  date: string;
  modality: string;
  description: string;
  fileable: boolean;
  proposal: Proposal | null;
  findings: Findings | null;
  /** What holds it whatever its findings. */
  causes: CauseKind[];
  /** Where they differ: who its images say that the patient is, and then each of the patient's cases. */
  identities?: ShownIdentity[];
}

/** This series, the other series of its study that differ from it, and the patient's cases. */
function identitiesOf({ instances, cases, stacks }: Store, row: StackRow): ShownIdentity[] {
  const shown = ({ birthDate, sex, issuer }: Identity, of: string, initials = ''): ShownIdentity => ({
    ...{ of, initials },
    ...{ birthDate, sex, issuer },
  });
  const initialsBy = new Map<number | null, string | undefined>(
    stacks.ofStudy(row.studyUid).map(({ id, initials }) => [id, initials]),
  );
  const own = instances.ofStudy(row.studyUid).filter(({ ipp, stackId }) => stackId !== null && sameIpp(ipp, row.ipp));
  const ordered = [...own.filter(({ stackId }) => stackId === row.id), ...own].map((image) =>
    shown(image, `series ${image.stackId}`, initialsBy.get(image.stackId)),
  );
  const groups = groupsAlike(ordered, ({ initials, birthDate, sex, issuer }) => [initials, birthDate, sex, issuer]);
  return [
    ...groups.map(([first]) => first!),
    ...cases.ofPatient(row.ipp).map((scase) => shown(scase, scase.id, scase.initials)),
  ];
}

function plainEntryOf(row: StackRow): ReviewEntry {
  const { id, state, ipp, studyUid, slices, reason, date, modality, description, fileable, proposal, findings } = row;
  return {
    ...{ id: String(id), state, ipp, slices, reason, study: `${studyUid} ${ippKey(ipp)}` },
    ...{ date, modality, description, fileable, proposal, findings },
    causes: (row.causes ?? []).map(({ kind }) => kind),
  };
}

export function reviewEntryOf(store: Store, row: StackRow): ReviewEntry {
  const entry = plainEntryOf(row);
  return entry.causes.includes('identity') ? { ...entry, identities: identitiesOf(store, row) } : entry;
}

/** What `review restore` can bring back. */
export async function discardedList(store: Store): Promise<ReviewEntry[]> {
  return [...(await discardedIn(store))].map(([id, kept]) => {
    const slices = sum(kept.map(({ instances }) => instances.length));
    return { ...plainEntryOf({ ...kept[0].entry, id, slices, since: kept[0].at }), state: 'discarded' };
  });
}

/** Held series first. */
export function reviewList(store: Store): ReviewEntry[] {
  return store.stacks
    .all()
    .sort((a, b) => a.state.localeCompare(b.state))
    .map((row) => reviewEntryOf(store, row));
}

/** When each set-aside series goes, by its ID. Null for one that waits for a decision on its study. */
export async function expiries(node: Node): Promise<Record<string, string | null>> {
  const key = (await readKey(node.store.stateDir)) ?? new Uint8Array();
  const rows = node.store.stacks.all().filter(({ state }) => state === 'set-aside');
  const times = rows.map((row) => [row.id, expiryOf(node, key, row)] as const);
  return Object.fromEntries(times.map(([id, at]) => [id, at === Infinity ? null : new Date(at).toISOString()]));
}
