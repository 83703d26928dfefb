import { causeIf, distinctCauses } from '../../scase/causes.js';
import { sameIpp } from '../../scase/ipp.js';
import { decideStudy } from '../../scase/matching/decide.js';
import { patientObstacles } from '../../scase/matching/identity.js';
import type { Candidate, Findings, Proposal, SeriesClass } from '../../scase/types.js';
import { onCase } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { distanceFromOriginal } from '../classify/derivation.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { fileStack } from '../filing/file-stack.js';
import type { FiledCopy } from '../filing/filed-copies.js';
import { classAfterMerge, mergeObstacle } from '../filing/merge.js';
import { mergeTarget, targetsFor, type Target } from '../filing/targets.js';
import type { SurveyedStack } from '../survey/surveyed-stack.js';
import { causeFor, waitingOf, type Assessment } from './assess.js';
import { factsOf, type Subject } from './facts.js';

type Classified = Assessment & { stack: SurveyedStack; findings: Findings };

const REVIEW_ALWAYS = 'Nothing is in doubt, but intake.review is set to always.';

/** How a stack that is in no doubt is held all the same, or null if it is filed. */
function holdWithoutDoubt({ holdAll, intake }: Writing): Pick<Assessment, 'reason' | 'causes'> | null {
  if (intake.review === 'always') return { reason: REVIEW_ALWAYS, causes: [] };
  return holdAll ? { reason: holdAll, causes: causeIf('unconfirmed', holdAll) } : null;
}

const isOpen = (assessment: Assessment): assessment is Classified =>
  assessment.state === 'held' && !!assessment.stack && !!assessment.findings;

/** Shoulders go first, since the rest of a study follows them. Originals, and then thinner slices, get the plain label. */
function byPrecedence(a: Classified, b: Classified): number {
  const rank = ({ findings }: Classified): number => (findings.anatomy.value === 'shoulder' ? 0 : 1);
  const thickness = ({ stack }: Classified): number => stack.geometry?.sliceThickness ?? stack.geometry?.stepMm ?? 0;
  const step = ({ stack }: Classified): number => stack.geometry?.stepMm ?? 0;
  return (
    rank(a) - rank(b) ||
    distanceFromOriginal(a.stack) - distanceFromOriginal(b.stack) ||
    thickness(a) - thickness(b) ||
    step(a) - step(b)
  );
}

async function fileUnattended(
  context: Writing,
  assessment: Classified,
  targets: Target[],
  note: string,
): Promise<void> {
  await fileStack(context, {
    ...assessment,
    targets,
    note,
    who: AUTOMATIC,
    despite: null,
    waiting: waitingOf(assessment),
  });
  assessment.state = 'filed';
}

const holdFor =
  (assessment: Assessment) =>
  (error: unknown): void => {
    assessment.causes.push(causeFor(error, 'filed'));
  };

function proposalAt({ scase }: FiledCopy, seriesClass: SeriesClass): Proposal {
  return { case: scase.id, group: scase.group, side: scase.side, ...seriesClass };
}

async function merge(context: Writing, assessment: Classified, subject: Subject): Promise<void> {
  const facts = factsOf(context, { ...subject, names: [assessment.stack.header.patient.name] }, []);
  const targets: Target[] = [];
  for (const copy of assessment.copies) {
    const merged = classAfterMerge(copy, assessment.findings, assessment.stack.rival !== null);
    const seriesClass = merged ?? copy.row.seriesClass;
    assessment.proposal ??= proposalAt(copy, seriesClass);
    const obstacle = await onCase([copy.scase.id], () => mergeObstacle(copy, assessment.stack.sources, merged));
    assessment.causes = distinctCauses([
      ...assessment.causes,
      ...patientObstacles(facts, facts.wish.group ?? copy.scase.group, copy.scase.id),
      ...causeIf('late-slices', obstacle),
    ]);
    targets.push(await mergeTarget(context.store, copy, seriesClass));
  }
  if (assessment.causes.length > 0) return;
  const hold = holdWithoutDoubt(context);
  if (hold) Object.assign(assessment, hold);
  else await fileUnattended(context, assessment, targets, '');
}

/** The held stacks of a patient that case matching weighs together. */
export function candidatesAmong(rows: StackRow[], ipp: string): (StackRow & Candidate)[] {
  return rows
    .filter((row) => row.state === 'held' && sameIpp(row.ipp, ipp) && row.extendsSeries.length === 0)
    .flatMap((row) => (row.findings ? [{ ...row, findings: row.findings, causes: row.causes ?? [] }] : []));
}

/** Files what is sure of one patient's stacks, and leaves a reason and a proposal on the others. `beside` are only weighed. */
export async function place(
  context: Writing,
  subject: Subject,
  assessments: Assessment[],
  beside: Candidate[],
): Promise<void> {
  for (const assessment of assessments.filter(isOpen))
    if (assessment.copies.length > 0) await merge(context, assessment, subject).catch(holdFor(assessment));

  // Each filing, and each failure, changes what the study has, so the rest is decided again after it.
  for (;;) {
    const open = assessments
      .filter((assessment): assessment is Classified => isOpen(assessment) && assessment.copies.length === 0)
      .sort(byPrecedence);
    if (open.length === 0) return;
    const names = open.map(({ stack }) => stack.header.patient.name);
    const facts = factsOf(context, { ...subject, names }, [...open, ...beside]);
    const decisions = decideStudy(facts).slice(0, open.length);
    decisions.forEach((decision, index) => {
      const held =
        decision.verdict === 'hold'
          ? { reason: decision.reason, causes: decision.causes }
          : (holdWithoutDoubt(context) ?? { reason: REVIEW_ALWAYS });
      Object.assign(open[index] as Assessment, { ...held, proposal: decision.proposal });
    });
    const next = decisions.findIndex(({ verdict }) => verdict === 'file');
    const [assessment, decision] = [open[next], decisions[next]];
    if (!assessment || decision?.verdict !== 'file' || holdWithoutDoubt(context)) return;
    await targetsFor(context.store, decision.placements, facts.patient, assessment.stack.header)
      .then((targets) => fileUnattended(context, assessment, targets, facts.wish.note ?? ''))
      .catch(holdFor(assessment));
  }
}
