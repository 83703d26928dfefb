/** What holds a stack whatever its findings. These names are stored, and are offered as JSON. */
export type CauseKind =
  | 'no-ipp'
  | 'removed'
  | 'two-patients'
  | 'other-folder'
  | 'identity'
  | 'other-group'
  | 'unrequested'
  | 'tree'
  | 'case-folder'
  | 'other-case'
  | 'incomplete'
  | 'damaged'
  | 'geometry'
  | 'lossy'
  | 'possible-map'
  | 'drawn'
  | 'version'
  | 'replacement'
  | 'filed-copy'
  | 'late-slices'
  | 'any-version'
  | 'adopted'
  | 'taken-back'
  | 'unconfirmed'
  | 'failed';

export interface Cause {
  kind: CauseKind;
  /** Whole sentences, with the next step and free of identity. */
  text: string;
}

/** A person's answer to one of these holds for the whole study. Any other has to be given for each series. */
export const OF_THE_STUDY: CauseKind[] = [
  'removed',
  'two-patients',
  'other-folder',
  'identity',
  'other-group',
  'unrequested',
  'tree',
  'lossy',
  'unconfirmed',
];

/** Judging a series again does not end these. Only a person's decision does. */
export const UNTIL_DECIDED: CauseKind[] = ['taken-back', 'unconfirmed'];

/** A list of one cause, or of none where there is no text. */
export const causeIf = (kind: CauseKind, text: string | null | undefined | false): Cause[] =>
  text ? [{ kind, text }] : [];

export const hasCause = (causes: Cause[], ...kinds: CauseKind[]): boolean =>
  causes.some(({ kind }) => kinds.includes(kind));

/** The first of each kind. */
export const distinctCauses = (causes: Cause[]): Cause[] =>
  causes.filter(({ kind }, index) => !hasCause(causes.slice(0, index), kind));

export const textOf = (causes: Cause[]): string => causes.map(({ text }) => text).join(' ');
