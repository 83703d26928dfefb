import { causeIf, distinctCauses, type Cause } from '../causes.js';
import type { Decision, Findings, Group, Placement, Proposal, StudyFacts } from '../types.js';
import { patientObstacles } from './identity.js';
import { propose } from './propose.js';
import { DOUBT_REASONS, REASONS } from './reasons.js';
import { routeOf } from './route.js';
import { classFor, doubtsFor, doubtsInAnyCase, type Doubt } from './series-class.js';
import { studyStage } from './study.js';

interface Outcome {
  placements: Placement[];
  reasons: string[];
}

function inDoubt(doubts: Doubt[], findings: Findings): Outcome {
  const reasonOf = (doubt: Doubt): string => {
    const finding = doubt === 'incomplete' || doubt === 'stage' ? undefined : findings[doubt];
    return finding?.contradicted
      ? `${REASONS.contradicted(doubt, finding)} ${DOUBT_REASONS[doubt]}`
      : DOUBT_REASONS[doubt];
  };
  return { placements: [], reasons: doubts.map(reasonOf) };
}

function place(facts: StudyFacts, group: Group, findings: Findings): Outcome {
  const doubts = doubtsInAnyCase(findings);
  if (doubts.some((doubt) => doubt !== 'kernel')) return inDoubt(doubts, findings);

  // A doubtful kernel does not hide the case, so the operator learns at once of all that is in question.
  const route = routeOf(facts, group, findings);
  if ('reason' in route) return { placements: [], reasons: [...inDoubt(doubts, findings).reasons, route.reason] };

  const placements: Placement[] = [];
  for (const target of route.targets) {
    const stage = studyStage(facts, target.side);
    const seriesClass = classFor(findings, target.side, stage);
    if (!seriesClass) return inDoubt(doubtsFor(findings, target.side, stage), findings);
    placements.push({ ...target, seriesClass });
  }
  return { placements, reasons: [] };
}

/** Advice to accept with one flag must also name the others for which there is not even a guess. */
function withNeededFlags(advice: string[], proposal: Proposal, { kernel }: Findings): string[] {
  const names = (flag: string): boolean => advice.some((reason) => reason.includes(flag));
  const isOpen = {
    '--side': !proposal.side,
    '--case': !proposal.case && !!proposal.side,
    '--anatomy': !proposal.anatomy,
    '--kernel': !kernel.value && (proposal.anatomy !== 'other' || names('--anatomy')),
  };
  const lacking = Object.entries(isOpen).flatMap(([flag, open]) => (open && !names(flag) ? flag : []));
  return advice.length > 0 && lacking.length > 0 ? [...advice, REASONS.alsoNeeds(lacking)] : advice;
}

export const causeOfDrawn = ({ anatomy: { drawn } }: Findings): Cause[] =>
  causeIf('drawn', drawn && [...drawn.evidence, REASONS.drawn].join(' '));

export const causesInPixels = (findings: Findings): Cause[] => [
  ...causeOfDrawn(findings),
  ...causeIf('possible-map', findings.anatomy.unlikeCt && REASONS.unlikeCt),
];

function asSentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}

/** Decides the stacks of one patient's study together: one decision for each candidate, in their order. */
export function decideStudy(facts: StudyFacts): Decision[] {
  const group = facts.wish.group ?? facts.defaultGroup;
  return facts.candidates.map(({ findings, causes: own, filedIn }): Decision => {
    const aboutPatient = patientObstacles(facts, group, filedIn);
    const proposal = propose(facts, findings);
    const outcome =
      aboutPatient.length > 0 ? inDoubt(doubtsInAnyCase(findings), findings) : place(facts, group, findings);
    const causes = distinctCauses([...aboutPatient, ...own, ...causesInPixels(findings)]);
    const reasons = [...causes.map(({ text }) => text), ...withNeededFlags(outcome.reasons, proposal, findings)];
    if (reasons.length === 0) return { verdict: 'file', placements: outcome.placements, proposal };
    return { verdict: 'hold', reason: reasons.map(asSentence).join(' '), causes, proposal };
  });
}
