import { baseLabel } from './labels.js';
import { anatomyFor, classFor, doubtsInAnyCase, provenStage } from './matching/series-class.js';
import { overlaps } from './matching/sides.js';
import type { Findings, SeriesClass, Side } from './types.js';

export const ASPECTS = ['anatomy', 'side', 'kernel', 'stage', 'phantoms', 'label'] as const;

/** One finding beside what people said. */
export interface Verdict {
  finding: (typeof ASPECTS)[number];
  labelled: string;
  /** Null where the classifier has no answer. */
  found: string | null;
  sure: boolean;
  evidence: string[];
}

const rods = (present: boolean | null): string | null => (present === null ? null : present ? 'with' : 'without');

/** Compares only what a label says: an elbow's has no side or phantoms, and its stage is its study's. */
export function verdictsOn(findings: Findings, labelled: SeriesClass, side: Side): Verdict[] {
  const { anatomy, shoulders, kernel, prosthesis, phantoms } = findings;
  const verdicts: Verdict[] = [];
  const add = (finding: Verdict['finding'], said: string, found: string | null, sure: boolean, why: string[]): void =>
    void verdicts.push({ finding, labelled: said, found, sure: sure && found !== null, evidence: why });

  const showsShoulder = labelled.anatomy === 'shoulder' || labelled.anatomy === 'contralateral';
  const part = anatomyFor(findings, null);
  const sureOfPart = doubtsInAnyCase(findings).every((doubt) => doubt === 'kernel');
  add('anatomy', showsShoulder ? 'shoulder' : labelled.anatomy, part, sureOfPart, anatomy.evidence);
  if (showsShoulder) {
    const found = part === 'shoulder' && shoulders.value ? anatomyFor(findings, side) : null;
    add('side', labelled.anatomy, found, sureOfPart, shoulders.evidence);
  }
  if (labelled.kernel) add('kernel', labelled.kernel, kernel.value, kernel.sure, kernel.evidence);
  if (labelled.anatomy === 'shoulder') {
    const stage = prosthesis.value && (overlaps(prosthesis.value, side) ? 'postop' : 'preop');
    add('stage', labelled.stage, stage, provenStage(findings, side) !== null, prosthesis.evidence);
    add('phantoms', labelled.phantoms ? 'with' : 'without', rods(phantoms.value), phantoms.sure, phantoms.evidence);
  }
  if (labelled.kernel || labelled.anatomy === 'other') {
    const unattended = classFor(findings, side, labelled.stage);
    add('label', baseLabel(labelled), unattended && baseLabel(unattended), true, []);
  }
  return verdicts;
}
