// Where a person's choices put a stack.

import { resolveChoices } from '../../scase/matching/accept.js';
import { decideStudy } from '../../scase/matching/decide.js';
import type { Choices, Findings, Placement, StudyFacts } from '../../scase/types.js';
import type { Store } from '../../store/store.js';
import { filedCopyOf, type FiledCopy } from '../filing/filed-copies.js';
import { classAfterMerge } from '../filing/merge.js';
import { mergeTarget, type Target } from '../filing/targets.js';

/** The CT folders that a waiting stack would change: those that it adds to, or as a second version replaces. */
export async function copiesChangedBy(store: Store, seriesIds: number[]): Promise<FiledCopy[]> {
  const rows = seriesIds.flatMap((id) => store.cases.seriesWithId(id) ?? []);
  return (await Promise.all(rows.map((row) => filedCopyOf(store, row)))).filter((copy) => copy !== null);
}

export async function mergeTargets(
  store: Store,
  copies: FiledCopy[],
  findings: Findings,
  choices: Choices,
  isOtherVersion: boolean,
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const copy of copies) {
    const { id, group, side } = copy.scase;
    if (
      (choices.case?.trim().toUpperCase() ?? id) !== id ||
      (choices.group ?? group) !== group ||
      (choices.side ?? side) !== side
    ) {
      throw new Error(
        `These slices belong to a series that is filed in ${id}. Accept them with --case ${id} and no --group or --side, and move it with \`amend\` afterwards.`,
      );
    }
    const proposed = classAfterMerge(copy, findings, isOtherVersion) ?? copy.row.seriesClass;
    const { anatomy = proposed.anatomy, kernel = proposed.kernel } = choices;
    const { stage = proposed.stage, phantoms = proposed.phantoms } = choices;
    targets.push(await mergeTarget(store, copy, { anatomy, kernel, stage, phantoms }));
  }
  return targets;
}

/** Where the first candidate goes. A stack that is due in a case for each side goes to both, unless a flag picks one. */
export function placementsOf(facts: StudyFacts, choices: Choices): Placement[] {
  const [decision] = decideStudy(facts);
  const picked = choices.case ?? choices.group ?? choices.side;
  if (picked || decision?.verdict !== 'file' || decision.placements.length < 2)
    return [resolveChoices(facts, 0, choices)];
  return decision.placements.map(({ group, side }) => resolveChoices(facts, 0, { ...choices, group, side }));
}
