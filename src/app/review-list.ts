import type { Findings, Proposal } from '../scase/types.js';
import type { StackState } from '../store/index/stacks.js';
import type { Store } from '../store/store.js';

export interface ReviewEntry {
  id: string;
  state: StackState;
  ipp: string;
  slices: number;
  reason: string;
  date: string;
  modality: string;
  description: string;
  fileable: boolean;
  proposal: Proposal | null;
  findings: Findings | null;
}

/** Held series first. */
export function reviewList(store: Store): ReviewEntry[] {
  return store.stacks
    .all()
    .sort((a, b) => a.state.localeCompare(b.state))
    .map(({ id, state, ipp, slices, reason, date, modality, description, fileable, proposal, findings }) => ({
      ...{ id: String(id), state, ipp, slices, reason },
      ...{ date, modality, description, fileable, proposal, findings },
    }));
}
