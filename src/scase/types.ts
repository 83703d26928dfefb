import type { Cause } from './causes.js';

export type Group = 'P' | 'N';
export type Side = 'left' | 'right' | 'both';
export type Sides = Side | 'none';
export type Kernel = 'sharp' | 'smooth';
export type Anatomy = 'shoulder' | 'elbow' | 'thorax' | 'other';
export type Stage = 'preop' | 'postop';

export interface Finding<T> {
  /** Null where there is not even a guess. */
  value: T | null;
  sure: boolean;
  /** The header clearly says otherwise. */
  contradicted?: true;
  /** With `contradicted`: those sentences of the evidence that tell what the header says. */
  headerSays?: string[];
  /** Whole sentences, free of identity. */
  evidence: string[];
}

/** Patient coordinates, in millimetres. */
type Point = [number, number, number];

/** A shoulder that was found in the image, whole or not. */
export interface Shoulder {
  side: 'left' | 'right';
  /** Of the humeral head, or of the metal in its place. */
  centre: Point;
  radiusMm: number;
  /** Head, glenoid and acromion are inside the volume. */
  complete: boolean;
  /** So is the scapula's lower tip. */
  scapulaTip: boolean;
  metal: 'prosthesis' | 'hardware' | null;
  /** There is contrast in the joint, unless the series is found to show a cap there. */
  contrast?: true;
}

/** A calibration rod. */
export interface Rod {
  centre: Point;
  meanHu: number;
  diameterMm: number;
}

export interface DrawnPlace {
  /** Counted from 0, in file order. */
  slice: number;
  centre: Point;
  radiusMm: number;
}

/** Text, rulers or grids in the pixels. */
export interface Drawn {
  /** How many slices have any. */
  slices: number;
  /** The first and the last of them, counted from 0. */
  first: number;
  last: number;
  /** A dozen at most. A mark that repeats on many slices is one place. */
  places: DrawnPlace[];
}

/** What a stack shows, whichever case it joins. */
export interface Findings {
  anatomy: Finding<Anatomy> & {
    /** The pixels do not look like Hounsfield values, so no finding can be trusted. */
    unlikeCt?: true;
    /** The pixels show more than anatomy. */
    drawn?: Drawn & { evidence: string[] };
  };
  /** The complete ones. */
  shoulders: Finding<Sides> & {
    heads?: Shoulder[];
    /** This other shoulder may be complete too. */
    undecided?: 'left' | 'right';
    /** The one side that the header clearly names. */
    named?: 'left' | 'right';
  };
  kernel: Finding<Kernel>;
  prosthesis: Finding<Sides>;
  phantoms: Finding<boolean> & { rods?: Rod[] };
}

/** What a stack is to its case: all that a label and a readme line say. */
export interface SeriesClass {
  anatomy: 'shoulder' | 'elbow' | 'thorax' | 'contralateral' | 'other';
  kernel: Kernel | null;
  stage: Stage;
  phantoms: boolean;
}

/** Who a patient is, as far as the index may know. Missing values are ''. */
export interface Identity {
  ipp: string;
  issuer: string;
  /** YYYY-MM-DD. */
  birthDate: string;
  sex: string;
}

/** Who the originals of one series say that the patient is, and what else of their header is not filed as it was. */
export type SeriesPatient = Omit<Identity, 'ipp'> & {
  initials: string;
  /** This and the rest are absent where an earlier release filed the series. */
  hashedName?: string;
  namedSide?: Sides | null;
  hashedKernel?: string;
};

/** Who filed a series, and what a person who looked at an unattended filing made of it. */
export interface FilingRecord {
  filedAt: string;
  /** `shoulderdb`, or the operator. */
  decidedBy: string;
  checkedBy?: string;
  verdict?: 'confirmed' | 'corrected';
}

export interface Case extends Identity {
  /** P555 */
  id: string;
  group: Group;
  side: Side;
  initials: string;
}

/** What people asked for. */
export interface Wish {
  group?: Group;
  side?: Side;
  note?: string;
  /** The IPP that the source's patient folder is named for. */
  folderIpp?: string;
}

/** Where a stack goes, and as what. */
export interface Placement {
  /** Null opens a new case. The placements of one study that share group and side share that new case. */
  caseId: string | null;
  group: Group;
  side: Side;
  seriesClass: SeriesClass;
}

/** The best guess for a held stack. Null marks what a person has to say. */
export interface Proposal {
  case: string | null; // an SCase ID, or 'new'
  group: Group;
  side: Side | null;
  anatomy: SeriesClass['anatomy'] | null;
  kernel: Kernel | null;
  stage: Stage;
  phantoms: boolean;
}

/** The flags of `review accept`. */
export type Choices = { [Key in keyof Proposal]?: NonNullable<Proposal[Key]> } & {
  note?: string;
  /** It takes the place of the series' other version. */
  replace?: boolean;
  /** It is a true CT, though it was taken for a map. */
  hounsfield?: boolean;
};

export interface Candidate {
  findings: Findings;
  /** Why the stack is held whatever its findings, such as a gap or a lossy history. */
  causes: Cause[];
  /** The case of the CT folder that it can only add to or replace. */
  filedIn?: string;
}

/** Everything that decides where the stacks of one patient's study go. */
export interface StudyFacts {
  patient: Identity;
  /** The study also holds, or was filed under, another patient's ID. */
  sharedWithAnotherPatient: boolean;
  /** The patient was removed from the tree. */
  removed: boolean;
  wish: Wish;
  defaultGroup: Group;
  /** Every case of this IPP. */
  cases: Case[];
  /** The IDs of those that were filed under another name than the images have. */
  otherwiseNamed?: string[];
  /** The series of this study that are filed already. */
  filed: { caseId: string; seriesClass: SeriesClass | null }[];
  candidates: Candidate[];
}

/** A stack that shows both shoulders is filed twice where each side has a case. */
export type Decision =
  | { verdict: 'file'; placements: Placement[]; proposal: Proposal }
  | { verdict: 'hold'; reason: string; causes: Cause[]; proposal: Proposal };
