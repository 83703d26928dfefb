import { describe, expect, it } from 'vitest';
import { baseLabel } from '../../src/scase/labels.js';
import { decideStudy } from '../../src/scase/matching/decide.js';
import type { Candidate, Findings, Sides, StudyFacts } from '../../src/scase/types.js';
import { filedIn, guess, part, scase, shoulder, study, sure } from './facts.js';

/** For each candidate: where it is filed, or a pattern of the reason why it is held. */
type Row = [string, Candidate[], Partial<StudyFacts>, (string | RegExp)[]];

function check(...[, candidates, changes, expected]: Row): void {
  const outcomes = decideStudy(study(candidates, changes)).map((decision) =>
    decision.verdict === 'hold'
      ? { held: decision.reason }
      : decision.placements.map((to) => `${to.caseId ?? to.group} ${to.side} ${baseLabel(to.seriesClass)}`).join(', '),
  );
  expect(outcomes).toEqual(
    expected.map((each) => (each instanceof RegExp ? { held: expect.stringMatching(each) } : each)),
  );
}

const showing = (sides: Sides, more: Partial<Findings['shoulders']>, changes: Partial<Findings> = {}) =>
  shoulder(sides, { shoulders: { ...sure(sides), ...more }, ...changes });
const [P5, P6] = [scase('P5', 'right'), scase('P6', 'left')];
const wishing = (side: 'left' | 'right' | 'both') => ({ wish: { side } });

describe('both shoulders in view, and a header that names the right one', () => {
  const described = showing('both', { named: 'right' });

  // prettier-ignore
  it.each<Row>([
    ['open a right case', [described, part('elbow')], {}, ['P right 1', 'P right 5']],
    ["join the patient's right case", [described], { cases: [P5, P6] }, ['P5 right 1']],
    ['open no second case, since no one named the side', [described], { cases: [P6] }, [/--case new/]],
    ['open a second case once someone names it', [described], { cases: [P6], ...wishing('right') }, ['P right 1']],
    ["stay in the study's own case", [described], { cases: [P6], filed: [filedIn('P6')] }, ['P6 left 1']],
    ['yield to the side that someone names', [described], wishing('left'), ['P left 1']],
    ['are both in group N', [described], { defaultGroup: 'N' }, ['N both 1']],
    ['take the stage of that side', [showing('both', { named: 'right' }, { prosthesis: sure('left') })], {}, ['P right 1']],
    ['make the other shoulder contralateral', [described, shoulder('left')], {}, ['P right 1', 'P right 9']],
    ['are held if another series names the left', [described, showing('left', { named: 'left' })], {}, [/both shoulders/, /both shoulders/]],
    ['are held if that header is contradicted', [shoulder('both'), showing('left', { named: 'right', sure: false, contradicted: true })], {}, [/both shoulders/, /contradicts/]],
    ['are held if that header is of no shoulder', [shoulder('both'), showing('none', { named: 'right' }, { anatomy: sure('elbow') })], {}, [/both shoulders/, /both shoulders/]],
  ])('%s', check);

  it('have a reason that says what a contradicted header said', () => {
    const headerSays = ['The series description says DROITE.'];
    const [decision] = decideStudy(study([showing('left', { sure: false, contradicted: true, headerSays })]));
    const reason = `about the shoulders. The series description says DROITE. The image's finding is "left".`;
    expect(decision).toMatchObject({ reason: expect.stringContaining(reason) });
  });

  it('are proposed that side when they are held', () => {
    const [decision] = decideStudy(study([showing('both', { named: 'right' }, { kernel: guess(null) })]));
    expect(decision).toMatchObject({ verdict: 'hold', proposal: { side: 'right' } });
  });
});

describe('a sure right shoulder beside an undecided left one', () => {
  const right = showing('right', { undecided: 'left' });

  // prettier-ignore
  it.each<Row>([
    ['is held with no side to go by', [right], {}, [/in doubt/]],
    ['is held in group N, whose side may be both', [right], { defaultGroup: 'N' }, [/in doubt/]],
    ['is filed if its header names the right', [showing('right', { undecided: 'left', named: 'right' })], {}, ['P right 1']],
    ['is filed if someone names the right', [right], wishing('right'), ['P right 1']],
    ["joins the study's right case", [right], { cases: [P5], filed: [filedIn('P5')] }, ['P5 right 1']],
    ['is held if someone names both', [right], wishing('both'), [/in doubt/]],
    ['opens no left case', [right], wishing('left'), [/only the right/]],
    ['is not contralateral in a left case', [right], { cases: [P6], filed: [filedIn('P6')] }, [/which shoulder/]],
  ])('%s', check);
});
