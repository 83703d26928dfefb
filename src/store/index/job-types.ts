// What a pull asks for and what becomes of it, as the index stores it.
import type { Group, Side, Wish } from '../../scase/types.js';

/** ISO days, both included. */
export interface DateSpan {
  from: string;
  to: string;
}

/** What is wanted of one patient. */
export interface Ask {
  ipp: string;
  wish: Wish;
  dates?: DateSpan;
  studyUid?: string;
  /** A part of the study description. */
  description?: string;
}

export interface JobSettings {
  who: string;
  peer?: string;
  get?: boolean;
  all?: boolean;
  /** Whatever the peer's hours. */
  now?: boolean;
}

export interface SeriesResult {
  studyUid: string;
  seriesUid: string;
  date: string;
  number: number | null;
  description: string;
  /** `planned` only in a dry run. */
  outcome: 'complete' | 'already-filed' | 'left-out' | 'incomplete' | 'planned';
  expected: number;
  received: number;
  /** The archive listed how many images it has. */
  verified: boolean;
  /** Why it was left out. */
  reason?: string;
}

export interface PatientResult {
  ipp: string;
  outcome: 'complete' | 'already-filed' | 'not-found' | 'incomplete' | 'failed' | 'planned';
  expected: number;
  received: number;
  /** The CT folders of the patient's series. */
  filed: string[];
  held: number;
  problems: string[];
  series: SeriesResult[];
}

/** A patient of a dry run, with what was understood of the request. */
export interface PlannedPatient extends PatientResult {
  side: Side | null;
  group: Group | null;
  dates: DateSpan | null;
  note: string | null;
}

export interface Progress {
  patientsDone: number;
  patients: number;
  received: number;
  /** An estimate until every patient has been looked up. */
  expected: number;
  waiting: string;
}

/** `queued` jobs are for `serve` to run. `open` ones have patients left to try, and `done` ones have none. */
export type JobState = 'queued' | 'open' | 'done';

export interface Job {
  id: number;
  at: number;
  settings: JobSettings;
  state: JobState;
  running: boolean;
  progress: Progress | null;
  asks: { id: number; ask: Ask; result: PatientResult | null }[];
}

/** A job without its patients' rows, which are too many to read every second. */
export interface JobHead extends Omit<Job, 'asks'> {
  /** This process is running it. */
  ours: boolean;
  patients: number;
}

/** Trying again would bring nothing more. */
export const isSettled = (result: PatientResult | null): boolean =>
  result !== null && !['incomplete', 'failed'].includes(result.outcome);
