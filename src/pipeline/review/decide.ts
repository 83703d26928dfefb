import { sameIpp } from '../../scase/ipp.js';
import { resolveChoices } from '../../scase/matching/accept.js';
import { decideStudy } from '../../scase/matching/decide.js';
import type { Candidate, Choices, Findings, Placement, StudyFacts } from '../../scase/types.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';
import { adoptNewcomers } from '../adopt/newcomers.js';
import { classifyStack } from '../classify/classify-stack.js';
import { writing, type Pipeline, type Writing } from '../context.js';
import { fileStack } from '../filing/file-stack.js';
import { filedCopiesOf, filedStacksOf, type FiledCopy } from '../filing/filed-copies.js';
import { classAfterMerge } from '../filing/merge.js';
import { mergeTarget, targetsFor, type Target } from '../filing/targets.js';
import { sourcesOf } from '../judge/assess.js';
import { factsOf } from '../judge/facts.js';

/** Someone else has decided it. */
class GoneError extends Error {
  override name = 'GoneError';
}

export function stackRow(store: Store, id: number): StackRow {
  const row = store.stacks.get(id);
  if (row) return row;
  throw new GoneError(`No series ${id} is held or set aside; it may have been decided already. See \`review list\`.`);
}

/** The other held stacks that case matching weighs together with this one. */
export function siblingsOf(store: Store, row: StackRow): (StackRow & Candidate)[] {
  return store.stacks
    .ofStudy(row.studyUid)
    .filter(
      (other): other is StackRow & Candidate =>
        other.state === 'held' && other.findings !== null && other.id !== row.id,
    )
    .filter((other) => sameIpp(other.ipp, row.ipp) && other.extendsSeries.length === 0);
}

/** The CT folders that a waiting stack's slices belong to. */
export async function copiesExtendedBy(context: Pick<Writing, 'store' | 'tree'>, row: StackRow): Promise<FiledCopy[]> {
  const known = row.extendsSeries.length > 0 ? await filedCopiesOf(context, row.seriesUid, row.ipp) : [];
  return known.filter((copy) => row.extendsSeries.includes(copy.row.id));
}

export async function mergeTargets(
  store: Store,
  copies: FiledCopy[],
  findings: Findings,
  choices: Choices,
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const copy of copies) {
    const { id, group, side } = copy.scase;
    if ((choices.case ?? id) !== id || (choices.group ?? group) !== group || (choices.side ?? side) !== side) {
      throw new Error(`These slices belong to a series that is filed in ${id}. Leave out --case, --group and --side.`);
    }
    const proposed = classAfterMerge(copy, findings) ?? copy.row.seriesClass;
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

/** The study has a case now, which its other held series should propose. They stay held. */
function refreshProposals(context: Writing, row: StackRow): void {
  const siblings = siblingsOf(context.store, row);
  if (siblings.length === 0) return;
  const decisions = decideStudy(factsOf(context, row, siblings));
  decisions.forEach(({ proposal }, index) => context.store.stacks.propose((siblings[index] as StackRow).id, proposal));
}

/** A restored backup can bring back a held series that has been accepted since. */
async function refuseIfFiled(context: Writing, row: StackRow): Promise<void> {
  const { store, tree, worker } = context;
  const copies = await filedCopiesOf(context, row.seriesUid, row.ipp).catch(() => []);
  if (copies.length === 0) return;
  const spooled = sourcesOf(store, store.instances.ofStack(row.id));
  const { duplicates } = await worker.run('survey', {
    key: tree.key,
    spooled,
    filed: filedStacksOf(copies),
    minSlices: 0,
  });
  if (duplicates.length < spooled.length) return;
  store.instances.markForDeletion(duplicates);
  await store.spool.sweep();
  throw new GoneError(`Series ${row.id} is filed already, in ${copies[0]!.scase.id}. Its spare copy was dropped.`);
}

/** Files a held or set-aside stack as proposed, but for the operator's choices. */
export function acceptStack(pipeline: Pipeline, id: number, choices: Choices, who: string): Promise<Target[]> {
  return writing(pipeline, async (context) => {
    const { store, tree, worker } = context;
    const row = stackRow(store, id);
    if (!row.fileable) throw new Error(`Series ${id} is not a CT stack that can be filed. ${row.reason}`);
    const doubt = (await adoptNewcomers(context, [row.ipp])).get(row.ipp);
    if (doubt && !choices.case) throw new Error(doubt);

    await refuseIfFiled(context, row);
    const copies = await copiesExtendedBy(context, row);
    const spooled = sourcesOf(store, store.instances.ofStack(id));
    const stack = await worker.run('assemble', { key: tree.key, spooled, filed: filedStacksOf(copies) });
    const { findings, fingerprint } = row.findings
      ? { ...row, findings: row.findings }
      : await classifyStack(context, row.studyUid, stack.sources);

    const facts = factsOf(context, row, [{ findings, obstacle: null }, ...siblingsOf(store, row)]);
    const targets =
      copies.length > 0
        ? await mergeTargets(store, copies, findings, choices)
        : await targetsFor(store, placementsOf(facts, choices), facts.patient, stack.header);
    const note = choices.note ?? facts.wish.note ?? '';
    await fileStack(context, { ...row, stack, findings, fingerprint, targets, who, note, despite: row.reason });
    refreshProposals(context, row);
    return targets;
  });
}

/** Deletes a stack from the spool, on record. The caller is the writer. */
export function dropStack(store: Store, row: StackRow, action: 'discarded' | 'expired', who: string): void {
  const { id, studyUid, seriesUid, slices, reason } = row;
  store.db.transaction(() => {
    store.audit.record(who, action, { stack: id, studyUid, seriesUid, slices, reason });
    if (action === 'discarded') store.studies.noteDiscard(studyUid);
    store.instances.markForDeletion(store.instances.ofStack(id).map((instance) => instance.id));
  });
}

/** Needs neither the tree nor the key, so a spool can be cleared while they are away. */
export function discardStack({ store, log }: Pipeline, id: number, who: string): Promise<StackRow> {
  return store.asWriter(async () => {
    const row = stackRow(store, id);
    dropStack(store, row, 'discarded', who);
    await store.spool.sweep();
    log.info(`Discarded series ${id}: ${row.slices} image(s).`);
    return row;
  });
}
