import { ippKey } from '../../scase/ipp.js';
import type { Findings, Proposal } from '../../scase/types.js';
import type { StackRow, StackState } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';

export interface ReviewEntry {
  id: string;
  state: StackState;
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
}

export function entryOf(row: StackRow): ReviewEntry {
  const { id, state, ipp, studyUid, slices, reason, date, modality, description, fileable, proposal, findings } = row;
  return {
    ...{ id: String(id), state, ipp, slices, reason, study: `${studyUid} ${ippKey(ipp)}` },
    ...{ date, modality, description, fileable, proposal, findings },
  };
}

/** Held series first. */
export function reviewList(store: Store): ReviewEntry[] {
  return store.stacks
    .all()
    .sort((a, b) => a.state.localeCompare(b.state))
    .map(entryOf);
}
