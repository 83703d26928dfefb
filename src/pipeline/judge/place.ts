import { decideStudy } from '../../scase/matching/decide.js';
import { patientObstacles } from '../../scase/matching/identity.js';
import type { Findings, Proposal, SeriesClass } from '../../scase/types.js';
import { onTree } from '../../store/errors.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { fileStack } from '../filing/file-stack.js';
import type { Home } from '../filing/filed-copies.js';
import { classAfterMerge, mergeObstacle } from '../filing/merge.js';
import { mergeTarget, targetsFor, type Target } from '../filing/targets.js';
import type { SurveyedStack } from '../survey/survey-task.js';
import { reasonFor, type Item } from './assess.js';
import { factsOf, type Subject } from './facts.js';

type Classified = Item & { stack: SurveyedStack; findings: Findings };

const REVIEW_ALWAYS = 'Nothing is in doubt, but intake.review is set to always.';

const isOpen = (item: Item): item is Classified => item.state === 'held' && !!item.stack && !!item.findings;

/** Shoulders go first, since the rest of a study follows them; then thinner slices, which get the plain label. */
function byPrecedence(a: Classified, b: Classified): number {
  const rank = ({ findings }: Classified): number => (findings.anatomy.value === 'shoulder' ? 0 : 1);
  const thickness = ({ stack }: Classified): number => stack.geometry?.sliceThickness ?? stack.geometry?.stepMm ?? 0;
  const step = ({ stack }: Classified): number => stack.geometry?.stepMm ?? 0;
  return rank(a) - rank(b) || thickness(a) - thickness(b) || step(a) - step(b);
}

async function tryFiling(context: Writing, item: Classified, targets: Target[], note: string): Promise<void> {
  try {
    await fileStack(context, { ...item, targets, note, who: AUTOMATIC, despite: null });
    item.state = 'filed';
  } catch (error) {
    item.obstacle = reasonFor(error, 'filed');
  }
}

function proposalAt({ scase }: Home, seriesClass: SeriesClass): Proposal {
  return { case: scase.id, group: scase.group, side: scase.side, ...seriesClass };
}

async function merge(context: Writing, item: Classified, subject: Subject): Promise<void> {
  const facts = factsOf(context, subject, []);
  const targets: Target[] = [];
  for (const home of item.homes) {
    const seriesClass = classAfterMerge(home, item.findings) ?? home.row.seriesClass;
    item.proposal ??= proposalAt(home, seriesClass);
    item.obstacle ??= patientObstacles(facts, facts.wish.group ?? home.scase.group).join(' ') || null;
    item.obstacle ??= await onTree(() => mergeObstacle(home, item.stack.sources, item.findings));
    targets.push(await mergeTarget(context.store, home, seriesClass));
  }
  if (item.obstacle) return;
  if (context.intake.review === 'always') item.reason = REVIEW_ALWAYS;
  else await tryFiling(context, item, targets, '');
}

/** Files what is sure of one patient's stacks, and leaves a reason and a proposal on the others. */
export async function place(context: Writing, subject: Subject, items: Item[]): Promise<void> {
  for (const item of items.filter(isOpen)) if (item.homes.length > 0) await merge(context, item, subject);

  // Each filing, and each failure, changes what the study has, so the rest is decided again after it.
  for (;;) {
    const open = items.filter((item): item is Classified => isOpen(item) && item.homes.length === 0).sort(byPrecedence);
    if (open.length === 0) return;
    const facts = factsOf(context, subject, open);
    const decisions = decideStudy(facts);
    decisions.forEach((decision, index) => {
      const reason = decision.verdict === 'hold' ? decision.reason : REVIEW_ALWAYS;
      Object.assign(open[index] as Item, { reason, proposal: decision.proposal });
    });
    const next = decisions.findIndex(({ verdict }) => verdict === 'file');
    const [item, decision] = [open[next], decisions[next]];
    if (!item || decision?.verdict !== 'file' || context.intake.review === 'always') return;
    const targets = await targetsFor(context.store, decision.placements, facts.patient, item.stack.header);
    await tryFiling(context, item, targets, facts.wish.note ?? '');
  }
}
