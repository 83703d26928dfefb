import type { CaseEntry, Proposal, ReviewEntry } from '../../contract.js';
import { dayOf } from '../ui/words.js';

export const titleOf = ({ description, modality }: ReviewEntry): string =>
  description || `${modality} series without a description`.trim();

/** What a person still has to say ends in a question mark. */
export function proposalWords({ case: scase, group, side, anatomy, kernel, stage, phantoms }: Proposal): string[] {
  return [
    scase === 'new' ? `new ${group} case` : (scase ?? 'case?'),
    side ?? 'side?',
    anatomy ?? 'anatomy?',
    kernel ?? (anatomy === 'other' ? 'any kernel' : 'kernel?'),
    stage,
    ...(phantoms ? ['with phantoms'] : []),
  ];
}

type Filed = CaseEntry['series'][number];

const AUTOMATIC = 'shoulderdb';

export const isUnchecked = ({ decidedBy, checkedBy }: Filed): boolean => decidedBy === AUTOMATIC && !checkedBy;

export function historyOf({ filedAt, decidedBy, checkedBy }: Filed): string {
  if (!filedAt) return 'Adopted from the tree.';
  const how = decidedBy === AUTOMATIC ? 'unattended' : `as ${decidedBy} decided`;
  return `Filed on ${dayOf(filedAt)}, ${how}.${checkedBy && checkedBy !== decidedBy ? ` Checked by ${checkedBy}.` : ''}`;
}
