import { describe, expect, it } from 'vitest';
import { baseLabel } from '../../src/scase/labels.js';
import { ChoiceError, resolveChoices } from '../../src/scase/matching/accept.js';
import type { Candidate, Choices, StudyFacts } from '../../src/scase/types.js';
import { guess, part, PATIENT, scase, shoulder, study, sure } from './facts.js';

type Row<Result> = [string, Candidate, Partial<StudyFacts>, Choices, Result];

const [left, right, both] = [shoulder('left'), shoulder('right'), shoulder('both')];
const [P5, P7, N3] = [scase('P5', 'right'), scase('P7', 'right'), scase('N3', 'left')];
const unsure = shoulder('left', { shoulders: guess('left'), kernel: guess('smooth'), prosthesis: guess('left') });
const noKernel = shoulder('left', { kernel: guess(null) });

describe('accepting', () => {
  // prettier-ignore
  it.each<Row<string>>([
    ['guesses as proposed', unsure, {}, {}, 'P left p2'],
    ['flags over findings', unsure, {}, { kernel: 'sharp', stage: 'preop', phantoms: true }, 'P left 3'],
    ['the other side', shoulder('left', { prosthesis: sure('left') }), {}, { side: 'right' }, 'P right 9'],
    ['a doubtful side, corrected', unsure, {}, { side: 'right' }, 'P right p2'],
    ['a doubtful contralateral, confirmed', unsure, { wish: { side: 'right' } }, { side: 'right' }, 'P right 10'],
    ['contralateral, which gives the side', left, {}, { anatomy: 'contralateral' }, 'P right 9'],
    ['a case, which gives group and side', left, { cases: [P5], wish: { group: 'N' } }, { case: 'p5' }, 'P5 right 9'],
    ['a side, which gives the case', both, { cases: [P5] }, { side: 'right' }, 'P5 right 1'],
    ['a second treatment', right, { cases: [P5] }, { case: 'new' }, 'P right 1'],
    ['group N, which gives the case', both, { cases: [P5, N3] }, { group: 'N' }, 'N3 left 1'],
    ['group N for a new patient', both, {}, { group: 'N' }, 'N both 1'],
    ['a namesake IPP in group N', left, { cases: [{ ...N3, sex: 'M' }] }, { case: 'new' }, 'N left 1'],
    ['Other without a kernel', noKernel, {}, { anatomy: 'other' }, 'P left 11'],
  ])('%s', (_, candidate, changes, choices, expected) => {
    const { caseId, group, side, seriesClass } = resolveChoices(study([candidate], changes), 0, choices);
    expect(`${caseId ?? group} ${side} ${baseLabel(seriesClass)}`).toBe(expected);
  });

  // prettier-ignore
  it.each<Row<RegExp>>([
    ['no IPP', left, { patient: { ...PATIENT, ipp: '' } }, { case: 'new' }, /no patient ID/],
    ["another's case", left, { cases: [P5] }, { case: 'P9' }, /--case to P5, or new/],
    ['both sides in group P', both, {}, { side: 'both' }, /--side to L or R/],
    ['a side against the case', left, { cases: [P5] }, { case: 'P5', side: 'left' }, /--side/],
    ['a group against the case', left, { cases: [P5] }, { case: 'P5', group: 'N' }, /--group/],
    ['two fitting cases', right, { cases: [P5, P7] }, {}, /--case with P5 or P7/],
    ['a second N case', left, { cases: [N3] }, { case: 'new' }, /--case to N3/],
    ['no side', both, {}, {}, /Add --side/],
    ['no body part', part('other', { anatomy: guess(null) }), {}, { side: 'left' }, /Add --anatomy/],
    ['no kernel', noKernel, {}, {}, /Add --kernel/],
    ['contralateral to both', both, {}, { group: 'N', anatomy: 'contralateral' }, /--anatomy/],
  ])('refuses %s', (_, candidate, changes, choices, message) => {
    const accept = () => resolveChoices(study([candidate], changes), 0, choices);
    expect(accept).toThrow(ChoiceError);
    expect(accept).toThrow(message);
  });
});
