import type { Case, Group, Side, Stage, StudyFacts } from '../types.js';
import { provenShoulders, provenStage } from './series-class.js';
import { covers, isOneSide, opposite, union, type OneSide } from './sides.js';

/** The cases that hold a series of this study. */
export function casesOfStudy({ cases, filed }: StudyFacts): Case[] {
  return cases.filter(({ id }) => filed.some(({ caseId }) => caseId === id));
}

/** The cases that could take this side. The study's own come before the patient's others. */
export function fittingCases(facts: StudyFacts, group: Group, side: Side | null): Case[] {
  const fits = (scase: Case): boolean => scase.group === group && (group === 'N' || !side || covers(scase.side, side));
  const own = casesOfStudy(facts).filter(fits);
  return own.length > 0 ? own : facts.cases.filter(fits);
}

function filedShoulders({ cases, filed }: StudyFacts): (Side | null)[] {
  return filed.map(({ caseId, seriesClass }) => {
    const anatomy = seriesClass?.anatomy;
    const side = cases.find(({ id }) => id === caseId)?.side ?? null;
    if (anatomy === 'contralateral' && isOneSide(side)) return opposite(side);
    return anatomy === 'shoulder' ? side : null;
  });
}

/** The complete shoulders that the study surely shows. A stack held for another cause still shows what it shows. */
export function sureShoulders(facts: StudyFacts): Side | null {
  return union([...filedShoulders(facts), ...facts.candidates.map(({ findings }) => provenShoulders(findings))]);
}

/** The same, with every guess taken as true. */
export function guessedShoulders(facts: StudyFacts): Side | null {
  return union([sureShoulders(facts), ...facts.candidates.map(({ findings }) => findings.shoulders.value)]);
}

/** The shoulders that anything in the study points to. A shoulder of unknown side may be either. */
export function possibleShoulders(facts: StudyFacts): Side | null {
  const sideless = facts.candidates.some(
    ({ findings }) => findings.anatomy.value === 'shoulder' && findings.shoulders.value === null,
  );
  return sideless
    ? 'both'
    : union([guessedShoulders(facts), ...facts.candidates.map(({ findings }) => findings.shoulders.undecided ?? null)]);
}

/** The one side that the headers of the study's shoulder series name, if they agree with each other and with the images. */
export function describedSide({ candidates }: StudyFacts): OneSide | null {
  if (candidates.some(({ findings }) => findings.shoulders.contradicted)) return null;
  const named = union(
    candidates.map(({ findings }) => (union([findings.shoulders.value]) && findings.shoulders.named) ?? null),
  );
  return isOneSide(named) ? named : null;
}

/** The stage of the study's series of this shoulder, filed or not: null if none is sure, or if they disagree. */
export function studyStage({ cases, filed, candidates }: StudyFacts, side: Side): Stage | null {
  const ofSide = cases.filter((scase) => scase.side === side).map(({ id }) => id);
  const stages = new Set([
    ...filed
      .filter(({ caseId, seriesClass }) => ofSide.includes(caseId) && seriesClass?.anatomy === 'shoulder')
      .map(({ seriesClass }) => seriesClass!.stage),
    ...candidates.flatMap(({ findings }) => provenStage(findings, side) ?? []),
  ]);
  const [stage = null] = stages;
  return stages.size === 1 ? stage : null;
}
