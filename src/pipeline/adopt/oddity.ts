export type OddityKind =
  | 'duplicate-id'
  | 'misnamed'
  | 'unknown-dicom'
  | 'wrong-parent'
  | 'missing'
  | 'unreadable'
  | 'no-row'
  | 'no-folder'
  | 'row-disagrees'
  | 'side'
  | 'readme'
  | 'unknown-class'
  | 'mixed-series'
  | 'other-ipp'
  | 'birth-date'
  | 'name';

/** Something in a tree that a person should look at. */
export interface Oddity {
  kind: OddityKind;
  /** An SCase ID, or ''. */
  case: string;
  /** Relative to dataDir, or '' for the workbook. */
  path: string;
  /** Free of identity, so that it can be logged and be a held series' reason. */
  message: string;
  /** New series of this patient are held until it is put right. */
  holds: boolean;
}

export type Note = (kind: OddityKind, message: string, holds?: boolean) => void;

export function noteIn(oddities: Oddity[], id: string, path: string): Note {
  return (kind, message, holds = false) => void oddities.push({ kind, case: id, path, message, holds });
}
