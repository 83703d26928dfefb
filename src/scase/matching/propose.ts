import type { Choices, Findings, Group, Proposal, Side, Stage, StudyFacts } from '../types.js';
import { anatomyFor, kernelFor } from './series-class.js';
import { isOneSide, opposite, overlaps, union } from './sides.js';
import { casesOfStudy, describedSide, fittingCases, guessedShoulders, studyStage, sureShoulders } from './study.js';

/** Where no one named a group, the patient's own is a better guess than the configured one. */
function likelyGroup(facts: StudyFacts): Group {
  const own = casesOfStudy(facts);
  const groups = (own.length > 0 ? own : facts.cases).map(({ group }) => group);
  return facts.wish.group ?? (groups.includes(facts.defaultGroup) ? undefined : groups[0]) ?? facts.defaultGroup;
}

/** The first clue that names a side which the group allows. */
function likelySide(facts: StudyFacts, findings: Findings, group: Group, choices: Choices): Side | null {
  const { wish, candidates } = facts;
  const own = findings.shoulders.value;
  const ofCases = union(fittingCases(facts, group, null).map(({ side }) => side));
  const ofStudy = union(casesOfStudy(facts).flatMap((scase) => (scase.group === group ? scase.side : [])));
  const implied = choices.anatomy === 'contralateral' && isOneSide(own) ? opposite(own) : null;
  if (group === 'N') return wish.side ?? implied ?? guessedShoulders(facts) ?? ofCases;
  if (wish.side === 'both' || ofStudy === 'both') {
    return [wish.side, implied, union([own]) ?? guessedShoulders(facts)].find(isOneSide) ?? null;
  }
  const operated = union(candidates.map((candidate) => candidate.findings.prosthesis.value));
  const chosen = choices.anatomy === 'shoulder' ? own : implied;
  const clues = [
    wish.side,
    ofStudy,
    chosen,
    guessedShoulders(facts),
    describedSide(facts),
    ofCases,
    operated,
    sureShoulders(facts),
    own,
  ];
  return clues.find(isOneSide) ?? null;
}

function likelyCase(facts: StudyFacts, group: Group, side: Side | null): string | null {
  const [only, second] = fittingCases(facts, group, side);
  if (!only) return 'new';
  return second ? null : only.id;
}

function likelyStage(facts: StudyFacts, findings: Findings, side: Side | null, isShoulder: boolean): Stage {
  const { prosthesis, shoulders } = findings;
  const stageOf = (postop: boolean): Stage => (postop ? 'postop' : 'preop');
  if (isShoulder && prosthesis.value !== null) {
    // Where the shoulder was taken for the other one, so was its prosthesis.
    const mirrored = isOneSide(shoulders.value) && !overlaps(shoulders.value, side);
    return stageOf(overlaps(prosthesis.value, mirrored ? shoulders.value : (side ?? 'both')));
  }
  const suspected = facts.candidates.some((each) => overlaps(each.findings.prosthesis.value, side ?? 'both'));
  return (side && studyStage(facts, side)) ?? stageOf(suspected);
}

/** The best guess for a stack. The operator's choices stand, and the rest follows from them. */
export function propose(facts: StudyFacts, findings: Findings, choices: Choices = {}): Proposal {
  const namedCase = facts.cases.find(({ id }) => id === choices.case);
  const group = namedCase?.group ?? choices.group ?? likelyGroup(facts);
  const askedSide = choices.side ?? likelySide(facts, findings, group, choices);
  const scase = choices.case ?? likelyCase(facts, group, askedSide);
  const side = facts.cases.find(({ id }) => id === scase)?.side ?? askedSide;

  // An operator who overturns the side proposed for a doubtful shoulder is saying which shoulder it is.
  const seen = anatomyFor(findings, side);
  const corrected =
    seen === 'contralateral' && !findings.shoulders.sure && choices.side && propose(facts, findings).side !== side;
  const anatomy = choices.anatomy ?? (corrected ? 'shoulder' : seen);

  return {
    case: scase,
    group,
    side,
    anatomy,
    kernel: choices.kernel ?? kernelFor(findings, anatomy),
    stage: choices.stage ?? likelyStage(facts, findings, side, anatomy === 'shoulder'),
    phantoms: choices.phantoms ?? findings.phantoms.value ?? false,
  };
}
