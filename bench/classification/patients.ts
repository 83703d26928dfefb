// The real scans by patient, and where their joints lie. All of it is model-labelled.
import { unit, type Vector } from '../../src/dicom/geometry.js';

export interface Head {
  side: 'left' | 'right';
  centre: Vector;
  radius: number;
  /** From the head towards its glenoid. */
  facing: Vector;
  /** From the head down its shaft. */
  shaft: Vector;
}

/** An elbow's axis, and the directions up its humerus and forwards. */
export interface Elbow {
  centre: Vector;
  up: Vector;
  front: Vector;
  bendDegrees: number;
}

export interface Source {
  /** The letter of its collection in the scans' README, with a number where that has several patients. */
  patient: string;
  /** Under the folder of real CT. */
  folder: string;
  /** The shoulders that are beyond doubt complete. */
  heads?: Head[];
  /** The shoulders that may or may not be. */
  borderline?: Pick<Head, 'side' | 'centre'>[];
  elbow?: Elbow;
  /** A femoral head, for a prosthesis to be put in. */
  hip?: Head;
  /** The labels that it may take beside a shoulder. */
  labels?: string[];
  /** How the hospital would describe it. */
  words?: string;
}

const head = (side: Head['side'], centre: Vector, radius: number, facing: Vector, shaft: Vector): Head => ({
  side,
  centre,
  radius,
  facing: unit(facing),
  shaft: unit(shaft),
});
const pair = (left: Vector, right: Vector): Source['borderline'] => [
  { side: 'left', centre: left },
  { side: 'right', centre: right },
];
const other = (patient: string, folder: string, words: string): Source => ({ patient, folder, words, labels: ['11'] });

/** No threshold and none of the scapula's landmarks was set on this patient's scan. Only the coarse outline saw it. */
export const HELD_OUT = 'F';

export const SOURCES: Source[] = [
  {
    patient: 'A1',
    folder: 'shoulder-left',
    heads: [head('left', [160, -23, -168], 21, [-0.75, 0.65, 0], [0.15, 0.1, -0.98])],
  },
  {
    patient: 'C',
    folder: 'chest-both-shoulders',
    heads: [
      head('left', [142, -205, -322], 26, [-0.45, 0.75, -0.45], [0.55, -0.35, 0.75]),
      head('right', [-138, -209, -336], 26, [0.45, 0.75, -0.45], [-0.55, -0.35, 0.75]),
    ],
  },
  {
    patient: 'F',
    folder: 'chest-lossy',
    heads: [head('left', [135, -262, 128], 23, [-0.75, 0.55, -0.35], [0.8, -0.25, 0.55])],
    borderline: [{ side: 'right', centre: [-135, -262, 140] }],
  },
  {
    patient: 'M',
    folder: '../cases/ct/trunk-arms-up',
    heads: [
      head('left', [148, 94, -551], 26, [-0.48, 0.7, -0.5], [-0.1, -0.85, 0.5]),
      head('right', [-154, 80, -576], 26, [0.42, 0.68, -0.6], [0.1, -0.77, 0.63]),
    ],
  },
  { patient: 'E', folder: 'chest-contrast-streaks', borderline: pair([152, 47, -72], [-179, 44, -60]) },
  { patient: 'N', folder: '../cases/ct/shoulders-acromia-at-edge', borderline: pair([144, 4, 166], [-128, -5, 163]) },
  { patient: 'D', folder: 'chest-arms-down', labels: ['8'], words: 'THORAX' },
  { patient: 'G', folder: 'chest-spine-metal', labels: ['8'], words: 'THORAX' },
  { patient: 'H', folder: 'chest-overlapping-passes', labels: ['8', '11'], words: 'THORAX' },
  { patient: 'A2', folder: 'scapula-only' },
  { patient: 'A3', folder: 'upper-arm' },
  {
    patient: 'B',
    folder: 'elbow',
    labels: ['6'],
    words: 'COUDE',
    elbow: { centre: [164, -139, -45], up: [-0.114, 0.57, -0.814], front: [-0.707, 0.529, 0.47], bendDegrees: 70 },
  },
  {
    patient: 'M',
    folder: '../cases/ct/elbow-left-bent',
    labels: ['6'],
    words: 'COUDE',
    elbow: { centre: [106, -174, -391], up: [0.081, 0.904, -0.419], front: [-0.285, 0.424, 0.86], bendDegrees: 91 },
  },
  {
    patient: 'M',
    folder: '../cases/ct/elbow-right-bent',
    labels: ['6'],
    words: 'COUDE',
    elbow: { centre: [-115, -162, -378], up: [-0.076, 0.767, -0.637], front: [0.118, 0.641, 0.759], bendDegrees: 87 },
  },

  {
    ...other('M', '../cases/ct/hip-left', 'BASSIN'),
    hip: head('left', [89, 88, -1149], 24, [-0.7, 0.1, 0.7], [0.5, 0.1, -0.85]),
  },
  other('A4', 'hip-a', 'HANCHE'),
  other('A5', 'hip-b', 'HANCHE'),
  other('A6', 'knee-a', 'GENOU'),
  other('A7', 'knee-b', 'GENOU'),
  other('A8', 'wrist', 'POIGNET'),
  other('I', 'gantry-tilt', 'CRANE'),
];
