import { causeIf } from '../../src/scase/causes.js';
import type {
  Candidate,
  Case,
  Finding,
  Findings,
  SeriesClass,
  Side,
  Sides,
  StudyFacts,
} from '../../src/scase/types.js';

export const PATIENT = { ipp: '730214', issuer: 'WARD', birthDate: '1951-06-17', sex: 'F' };
export const SEEDED = { seed: 20, numRuns: 300 };
export const SHARP_SHOULDER: SeriesClass = { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false };

export const sure = <const T>(value: T): Finding<T> => ({ value, sure: true, evidence: [] });
export const guess = <const T>(value: T | null): Finding<T> => ({ value, sure: false, evidence: [] });

export function shoulder(side: Sides, changes: Partial<Findings> = {}, obstacle: string | null = null): Candidate {
  const findings: Findings = {
    anatomy: sure('shoulder'),
    shoulders: sure(side),
    kernel: sure('sharp'),
    prosthesis: sure('none'),
    phantoms: sure(false),
  };
  return { findings: { ...findings, ...changes }, causes: causeIf('geometry', obstacle) };
}

export function part(anatomy: 'elbow' | 'thorax' | 'other', changes: Partial<Findings> = {}): Candidate {
  return shoulder('none', { anatomy: sure(anatomy), ...changes });
}

export function scase(id: string, side: Side, changes: Partial<Case> = {}): Case {
  return { ...PATIENT, id, group: id.startsWith('N') ? 'N' : 'P', side, initials: 'MD', ...changes };
}

export function filedIn(caseId: string, changes: Partial<SeriesClass> = {}): StudyFacts['filed'][number] {
  return { caseId, seriesClass: { ...SHARP_SHOULDER, ...changes } };
}

export function study(candidates: Candidate[], changes: Partial<StudyFacts> = {}): StudyFacts {
  const base = { patient: PATIENT, sharedWithAnotherPatient: false, removed: false, wish: {}, cases: [], filed: [] };
  return { ...base, defaultGroup: 'P', candidates, ...changes };
}
