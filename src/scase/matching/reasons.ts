import type { Case, Finding, Group, Side } from '../types.js';
import type { Doubt } from './series-class.js';

// These sentences reach the log, so they never quote an IPP, a name or a birth date.

const either = new Intl.ListFormat('en', { type: 'disjunction' });
const all = new Intl.ListFormat('en');

export function listCases(cases: Case[]): string {
  return either.format(cases.map(({ id }) => id));
}

export const DOUBT_REASONS: Record<Doubt, string> = {
  anatomy: 'The body part is in doubt. Look at the images and accept with --anatomy.',
  shoulders:
    'It is in doubt which shoulder, if any, is complete. Look at the images and accept with --side and --anatomy.',
  incomplete:
    'The series shows a shoulder, but not a complete one. Send the rest of it, accept with --anatomy, or discard it.',
  kernel: 'It is in doubt whether the kernel is sharp or smooth. Accept with --kernel.',
  prosthesis: 'It is in doubt whether the shoulder of interest has a prosthesis. Accept with --stage.',
  phantoms: 'It is in doubt whether there are calibration phantoms. Accept with --phantoms.',
  stage:
    'The series does not show the shoulder of interest, and no series of its study settles whether that shoulder ' +
    'has a prosthesis. Check the side and accept with --stage.',
};

export const REASONS = {
  contradicted: (topic: string, { value, headerSays = [] }: Finding<string | boolean>): string =>
    [
      `The image contradicts the header about the ${topic}.`,
      ...headerSays,
      `The image's finding is "${value === true ? 'present' : value || 'none'}".`,
    ].join(' '),
  unlikeCt:
    'Its pixels do not look like Hounsfield values, so it may be a map or badly rescaled. Discard it, or accept it: ' +
    'it is then marked as perhaps not Hounsfield values. If it is a true CT, accept it with --hounsfield.',
  drawn:
    'Look at the ringed place on the review page. If it names anyone, discard the series and have a clean copy sent. ' +
    'If you accept it, the pixels are filed as they are, and `export` refuses them without --despite-drawn.',
  alsoNeeds: (flags: string[]): string => `Accepting it also needs ${all.format(flags)}.`,
  noIpp: 'The images have no patient ID. Have it corrected at the source and send them again, then discard these.',
  twoPatients:
    'The study holds more than one patient ID. Find out whose images these are before you accept or discard them.',
  unrequested:
    'These images came in a pull for another patient, or for a number that two people may share. Find out whose they are. Accept them if this patient belongs in the database; if not, discard them and tell the PACS administrator.',
  removed:
    'This patient was removed from the database, or a series of this study was. Discard the series, unless it is wanted again and the patient consents.',
  otherFolder:
    'The patient folder is named for another IPP than the one in the images. Find out whose images these are ' +
    'before you accept or discard them.',
  otherIdentity: (scase: Case, fields: string[], filedIn?: string): string =>
    `${scase.id} has this IPP but another ${all.format(fields)}. Compare the two, and ` +
    (filedIn
      ? `discard this series or accept it with --case ${filedIn}, where it is filed. If it is another patient's, then move it with \`amend --case new\`.`
      : `accept with --case ${scase.id} if it is the same patient, or --case new if not.`),
  otherGroup: (scase: Case, asked: Group): string =>
    `The series came for group ${asked}, but the patient has ${scase.id} in group ${scase.group}. ` +
    'Accept with --group or --case.',
  noShoulder:
    'The study shows no complete shoulder and has no case, so it may be an unrelated scan. Discard the series, ' +
    "or accept it with --side, or with --case if it belongs to one of the patient's cases.",
  shoulderInDoubt:
    "The study's side depends on another of its series, whose shoulder is in doubt. Review that series first, " +
    'or accept with --side.',
  bothShoulders: 'The study shows both shoulders and no one named the side of interest. Accept with --side.',
  neitherShoulder:
    'The study goes to a case for each side, and this series shows neither shoulder. Accept with --side or --case.',
  severalCases: (cases: Case[]): string =>
    `More than one case fits: it could be ${listCases(cases)}. Accept with --case.`,
  sideNotShown: (named: Side, shown: Side | null): string =>
    `${named === 'both' ? 'Both shoulders were' : `The ${named} shoulder was`} asked for, but the study shows ` +
    `${shown ? `only the ${shown} one` : 'no complete shoulder'} for certain. Check the side and accept with --side.`,
  otherSide: (shown: Side): string =>
    `The study shows the ${shown} shoulder, but the patient has a case only for the other one. Accept with ` +
    '--case new to open a case for it, or name that case with --case to file it as contralateral.',
};
