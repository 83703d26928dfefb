import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveChoices } from '../../src/scase/matching/accept.js';
import { decideStudy } from '../../src/scase/matching/decide.js';
import type { Finding } from '../../src/scase/types.js';
import { filedIn, guess, PATIENT, scase, SEEDED, study, sure } from './facts.js';

function finding<const T>(...values: T[]): fc.Arbitrary<Finding<T>> {
  return fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...values).map((value) => sure(value)) },
    { weight: 1, arbitrary: fc.constantFrom(null, ...values).map((value) => guess(value)) },
  );
}

const findings = fc.record({
  anatomy: finding('shoulder', 'elbow', 'thorax', 'other'),
  shoulders: finding('left', 'right', 'both', 'none'),
  kernel: finding('sharp', 'smooth'),
  prosthesis: finding('left', 'right', 'both', 'none'),
  phantoms: finding(true, false),
});
const CASES = [scase('P5', 'right'), scase('P6', 'left'), scase('P7', 'right'), scase('N3', 'both')];
const studies = fc
  .tuple(
    fc.array(fc.record({ findings, causes: fc.constant([]) }), { minLength: 1, maxLength: 3 }),
    fc.subarray(CASES, { maxLength: 2 }),
    fc.nat(2),
    fc.constantFrom(undefined, 'left', 'right', 'both'),
    fc.constantFrom('P', 'N'),
  )
  .map(([candidates, cases, filed, side, defaultGroup]) =>
    study(candidates, {
      cases,
      filed: cases.slice(0, filed).map(({ id }) => filedIn(id)),
      wish: { side },
      defaultGroup,
    }),
  );
const RUNS = { ...SEEDED, numRuns: 3000 };

describe('in any study', () => {
  it('the order of the series does not matter', () => {
    const property = fc.property(studies, (facts) => {
      const reversed = decideStudy({ ...facts, candidates: facts.candidates.toReversed() });
      expect(reversed.toReversed()).toEqual(decideStudy(facts));
    });
    fc.assert(property, RUNS);
  });

  it('a reason names a flag and no identity, and accepting a sure series files it where the node would', () => {
    const property = fc.property(studies, (facts) => {
      decideStudy(facts).forEach((decision, index) => {
        if (decision.verdict === 'hold') {
          expect(decision.reason).toMatch(/--[a-z]+/);
          expect(decision.reason).not.toMatch(PATIENT.ipp);
          expect(decision.reason).not.toMatch(PATIENT.birthDate);
        } else if (decision.placements.length < 2) {
          expect([resolveChoices(facts, index, {})]).toEqual(decision.placements);
        } else {
          const bySide = decision.placements.map(({ side }) => resolveChoices(facts, index, { side }));
          expect(bySide).toEqual(decision.placements);
        }
      });
    });
    fc.assert(property, RUNS);
  });
});
