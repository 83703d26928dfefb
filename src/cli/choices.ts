import type { InferredOptionTypes } from 'yargs';
import type { Choices } from '../app/review/decide.js';
import { given, WISH_OPTIONS, wishOf } from './options.js';

/** The flags that override a proposal. */
export const CHOICE_OPTIONS = {
  ...WISH_OPTIONS,
  case: { type: 'string', requiresArg: true, describe: "One of the patient's SCase IDs, or new" },
  anatomy: { choices: ['shoulder', 'elbow', 'thorax', 'contralateral', 'other'], describe: 'What it shows' },
  kernel: { choices: ['sharp', 'smooth'], describe: 'A bone or a soft-tissue kernel' },
  stage: { choices: ['preop', 'postop'], describe: 'Postop: the shoulder of interest has a prosthesis' },
  phantoms: { choices: ['with', 'without'], describe: 'Calibration rods' },
  note: { type: 'string', requiresArg: true, describe: 'Ends its line in the readme' },
} as const;

export function choicesOf(options: InferredOptionTypes<typeof CHOICE_OPTIONS>): Choices {
  const { anatomy, kernel, stage, note } = options;
  const phantoms = options.phantoms && options.phantoms === 'with';
  return given({ ...wishOf(options), case: options.case, anatomy, kernel, stage, phantoms, note });
}
