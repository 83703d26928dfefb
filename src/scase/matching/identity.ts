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
export function patientObstacles(facts: StudyFacts, group: Group): string[] {
  const { patient, wish, cases } = facts;
  if (!ippKey(patient.ipp)) return [REASONS.noIpp];

  const reasons: string[] = [];
  if (facts.removed) reasons.push(REASONS.removed);
  if (facts.sharedWithAnotherPatient) reasons.push(REASONS.twoPatients);
  if (wish.folderIpp?.trim() && !sameIpp(wish.folderIpp, patient.ipp)) reasons.push(REASONS.otherFolder);
  const stranger = cases.find((scase) => mismatches(scase, patient).length > 0);
  if (stranger) reasons.push(REASONS.otherIdentity(stranger, mismatches(stranger, patient)));
  const elsewhere = cases.find((scase) => scase.group !== group);
  if (elsewhere) reasons.push(REASONS.otherGroup(elsewhere, group));
  return reasons;
}
