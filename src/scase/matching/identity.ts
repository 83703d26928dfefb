import { causeIf, type Cause } from '../causes.js';
import { ippKey, sameIpp } from '../ipp.js';
import type { Group, Identity, StudyFacts } from '../types.js';
import { REASONS } from './reasons.js';

const COMPARED = [
  ['birthDate', 'birth date'],
  ['sex', 'sex'],
  ['issuer', 'issuer'],
] as const;

/** In words, what differs between two records of one IPP. A missing value is no mismatch. */
export function mismatches(a: Identity, b: Identity): string[] {
  return COMPARED.filter(([field]) => {
    const [first, second] = [a, b].map((identity) => identity[field].trim().toUpperCase());
    return first && second && first !== second;
  }).map(([, words]) => words);
}

/** Every reason why nothing of this patient's study may be filed without a person. */
export function patientObstacles(facts: StudyFacts, group: Group): Cause[] {
  const { patient, wish, cases } = facts;
  if (!ippKey(patient.ipp)) return causeIf('no-ipp', REASONS.noIpp);
  const stranger = cases.find((scase) => mismatches(scase, patient).length > 0);
  const elsewhere = cases.find((scase) => scase.group !== group);
  return [
    ...causeIf('removed', facts.removed && REASONS.removed),
    ...causeIf('two-patients', facts.sharedWithAnotherPatient && REASONS.twoPatients),
    ...causeIf('other-folder', wish.folderIpp?.trim() && !sameIpp(wish.folderIpp, patient.ipp) && REASONS.otherFolder),
    ...causeIf('identity', stranger && REASONS.otherIdentity(stranger, mismatches(stranger, patient))),
    ...causeIf('other-group', elsewhere && REASONS.otherGroup(elsewhere, group)),
  ];
}
