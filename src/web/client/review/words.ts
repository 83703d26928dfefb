import type { Proposal, ReviewEntry } from '../../contract.js';

export const titleOf = ({ description, modality }: ReviewEntry): string =>
  description || `${modality} series without a description`.trim();

/** Reasons are written for the command line too. Here, the form takes the place of its flags. */
export function plainReason(reason: string): string {
  const sentences = reason.split(/(?<=\.) (?=[A-Z])/);
  return sentences.filter((sentence, index) => index === 0 || !/--|`review list`/.test(sentence)).join(' ');
}

/** What a person still has to say ends in a question mark. */
export function proposalWords({ case: scase, group, side, anatomy, kernel, stage, phantoms }: Proposal): string[] {
  return [
    scase === 'new' ? `new ${group} case` : (scase ?? 'case?'),
    side ?? 'side?',
    anatomy ?? 'anatomy?',
    kernel ?? (anatomy === 'other' ? 'any kernel' : 'kernel?'),
    stage,
    ...(phantoms ? ['with phantoms'] : []),
  ];
}
