// Joins what the header claims with what the image shows. docs/classification.md has the same table.
import type { Observation } from '../../imaging/observation.js';
import type { Finding } from '../../scase/types.js';

/** What a header claims on one topic. */
export interface Claim<T> {
  /** The reading that it would choose, or null if it is too vague to choose. */
  chooses: T | null;
  /** Whether a reading leaves it true. */
  admits: (value: T) => boolean;
  /** It says two things. */
  conflicts?: boolean;
  evidence: string[];
}

type Showing = 'sure' | 'open';
/** `chooses`: it names a reading that the image allows. `objects`: it rules out the likeliest one. */
type Stance = 'chooses' | 'admits' | 'objects' | 'conflicts';
type Outcome = 'image' | 'header' | 'doubt' | 'contradiction';

const TABLE: Record<Showing, Record<Stance, Outcome>> = {
  sure: { chooses: 'image', admits: 'image', objects: 'contradiction', conflicts: 'doubt' },
  open: { chooses: 'header', admits: 'doubt', objects: 'doubt', conflicts: 'doubt' },
};

function stanceOf<T>({ chooses, admits, conflicts }: Claim<T>, { value, allows }: Observation<T>): Stance {
  if (conflicts) return 'conflicts';
  if (chooses !== null && allows.includes(chooses)) return 'chooses';
  return value === null || admits(value) ? 'admits' : 'objects';
}

export function join<T>(claim: Claim<T>, seen: Observation<T>): Finding<T> {
  const evidence = [...seen.evidence, ...claim.evidence];
  switch (TABLE[seen.strong ? 'sure' : 'open'][stanceOf(claim, seen)]) {
    case 'image':
      return { value: seen.value, sure: true, evidence };
    case 'header':
      return { value: claim.chooses, sure: true, evidence };
    case 'doubt':
      // The value is only what a person is offered.
      return { value: seen.value ?? claim.chooses, sure: false, evidence };
    case 'contradiction':
      return {
        value: seen.value,
        sure: false,
        contradicted: true,
        headerSays: claim.evidence,
        evidence: [...evidence, 'The image and the header contradict each other.'],
      };
  }
}
