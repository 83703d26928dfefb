import type { Finding, Findings, Kernel, SeriesClass, Side, Stage } from '../types.js';
import { isOneSide, overlaps, union } from './sides.js';

/** What keeps a stack from a label. `stage`: it has to take its stage from the study, which gives none. */
export type Doubt = 'anatomy' | 'shoulders' | 'incomplete' | 'kernel' | 'prosthesis' | 'phantoms' | 'stage';

function sureValue<T>({ value, sure }: Finding<T>): T | null {
  return sure ? value : null;
}

/** The best guess at what a stack is to a case of this side. A complete shoulder outranks any other anatomy. */
export function anatomyFor({ anatomy, shoulders }: Findings, side: Side | null): SeriesClass['anatomy'] | null {
  if (union([shoulders.value])) return !side || overlaps(shoulders.value, side) ? 'shoulder' : 'contralateral';
  return anatomy.value === 'shoulder' && shoulders.value === 'none' ? 'other' : anatomy.value;
}

/** Other needs no kernel, so a mere guess stays out of its file names. */
export function kernelFor({ kernel }: Findings, anatomy: SeriesClass['anatomy'] | null): Kernel | null {
  return anatomy === 'other' ? sureValue(kernel) : kernel.value;
}

/** The complete shoulders that a stack proves. While its body part is in doubt, it proves none. */
export function provenShoulders({ anatomy, shoulders }: Findings): Side | null {
  return sureValue(anatomy) && union([sureValue(shoulders)]);
}

/** The stage that a stack proves for this side: null unless it surely shows that shoulder and what is in it. */
export function provenStage(findings: Findings, side: Side): Stage | null {
  const { shoulders, prosthesis } = findings;
  if (!overlaps(provenShoulders(findings), side) || prosthesis.value === null) return null;
  const postop = overlaps(prosthesis.value, side);
  const concernsOtherShoulder = shoulders.value === 'both' && isOneSide(prosthesis.value) && !postop;
  if (!prosthesis.sure && !concernsOtherShoulder) return null;
  return postop ? 'postop' : 'preop';
}

/** The doubts that stand whichever case the stack joins. */
export function doubtsInAnyCase(findings: Findings): Doubt[] {
  const anatomy = sureValue(findings.anatomy);
  const shoulders = sureValue(findings.shoulders);
  const doubts: Doubt[] = [];
  if (!anatomy) doubts.push('anatomy');
  else if (!shoulders) doubts.push('shoulders');
  else if (anatomy === 'shoulder' && shoulders === 'none') doubts.push('incomplete');
  if (anatomyFor(findings, null) !== 'other' && !sureValue(findings.kernel)) doubts.push('kernel');
  return doubts;
}

export function doubtsFor(findings: Findings, side: Side, studyStage: Stage | null): Doubt[] {
  const doubts = doubtsInAnyCase(findings);
  if (overlaps(findings.shoulders.undecided ?? null, side)) doubts.push('shoulders');
  if (anatomyFor(findings, side) !== 'shoulder') return studyStage ? doubts : [...doubts, 'stage'];
  if (!provenStage(findings, side)) doubts.push('prosthesis');
  if (sureValue(findings.phantoms) === null) doubts.push('phantoms');
  return doubts;
}

/** What a stack is to a case of this side, or null where a finding that the label needs is in doubt. */
export function classFor(findings: Findings, side: Side, studyStage: Stage | null): SeriesClass | null {
  const anatomy = anatomyFor(findings, side);
  const stage = anatomy === 'shoulder' ? provenStage(findings, side) : studyStage;
  if (!anatomy || !stage || doubtsFor(findings, side, studyStage).length > 0) return null;
  return { anatomy, kernel: kernelFor(findings, anatomy), stage, phantoms: findings.phantoms.value ?? false };
}
