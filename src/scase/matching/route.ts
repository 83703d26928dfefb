import type { Case, Findings, Group, Placement, Side, StudyFacts } from '../types.js';
import { REASONS } from './reasons.js';
import { covers, EACH_SIDE, isOneSide, union } from './sides.js';
import { casesOfStudy, describedSide, fittingCases, possibleShoulders, sureShoulders } from './study.js';

export type Target = Omit<Placement, 'seriesClass'>;
export type Route = { targets: Target[] } | { reason: string };

function join(cases: Case[]): Route {
  if (cases.length > 1) return { reason: REASONS.severalCases(cases) };
  return { targets: cases.map(({ id, group, side }) => ({ caseId: id, group, side })) };
}

function open(group: Group, side: Side): Route {
  return { targets: [{ caseId: null, group, side }] };
}

/** A group P study with a case for each side: a stack goes to the case of each shoulder that it shows. */
function routeToEachSide(facts: StudyFacts, { shoulders }: Findings): Route {
  if (shoulders.undecided) return { reason: REASONS.shoulderInDoubt };
  const own = union([shoulders.value]);
  const ofStudy = union([possibleShoulders(facts), ...casesOfStudy(facts).map(({ side }) => side)]);
  if (!own && !isOneSide(ofStudy)) return { reason: REASONS.neitherShoulder };

  const targets: Target[] = [];
  for (const side of EACH_SIDE.filter((each) => covers(own ?? ofStudy, each))) {
    const fitting = fittingCases(facts, 'P', side);
    const route = fitting.length > 0 ? join(fitting) : open('P', side);
    if ('reason' in route) return route;
    // An adopted case may stand for both sides.
    targets.push(...route.targets.filter((target) => !targets.some((earlier) => earlier.side === target.side)));
  }
  return { targets };
}

/** No one named a side, so it is the one that the study shows. Of two in group P, it is the one that its header names. */
function routeByImages(facts: StudyFacts, group: Group, sure: Side): Route {
  const described = group === 'P' ? describedSide(facts) : null;
  const isDescribed = described !== null && covers(sure, described);
  const shown = isDescribed ? described : sure;
  if (group === 'P' && shown === 'both') return { reason: REASONS.bothShoulders };
  if (!isDescribed && possibleShoulders(facts) !== shown) return { reason: REASONS.shoulderInDoubt };
  const fitting = fittingCases(facts, group, shown);
  if (fitting.length > 0) return join(fitting);
  return facts.cases.length === 0 ? open(group, shown) : { reason: REASONS.otherSide(shown) };
}

function routeByName(facts: StudyFacts, group: Group, named: Side): Route {
  const fitting = fittingCases(facts, group, named);
  if (fitting.length > 0) return join(fitting);
  const shown = sureShoulders(facts);
  return covers(shown, named) ? open(group, named) : { reason: REASONS.sideNotShown(named, shown) };
}

/** The cases that a stack joins, once its patient and its shoulders are beyond doubt. See docs/tree.md. */
export function routeOf(facts: StudyFacts, group: Group, findings: Findings): Route {
  const named = facts.wish.side;
  const shown = sureShoulders(facts);
  const own = casesOfStudy(facts);

  if (own.length === 0 && !shown) {
    return { reason: possibleShoulders(facts) ? REASONS.shoulderInDoubt : REASONS.noShoulder };
  }
  if (group === 'N' && facts.cases.length > 0) return join(fittingCases(facts, group, null));
  if (group === 'P' && named === 'both') return routeToEachSide(facts, findings);
  if (named) return routeByName(facts, group, named);
  if (shown && own.length === 0) return routeByImages(facts, group, shown);
  return own.some(({ side }) => side !== own[0]?.side) ? routeToEachSide(facts, findings) : join(own);
}
