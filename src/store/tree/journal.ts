import { parseCaseFolder, type Named } from '../../scase/names.js';
import { BlockedError, CaseTrouble, causeOf, errorCode, onCase, onTree } from '../errors.js';
import type { Store } from '../store.js';
import { recordChange, type Change } from './change.js';
import { guardStages, lostBeforeGuard, rescueStages, stagesIn, unguardStages } from './rescue.js';
import { clearStaging } from './staging.js';
import { applyStep, MoveConflict, ON_ANOTHER_DISK, type Step } from './steps.js';
import { stateBefore, takeBack, type Before } from './take-back.js';

export type { Change };

/** In place of the count of steps done. It is written first, so that no step is tried once the stages have left. */
const GIVEN_UP = -1;

/** The change was given up half way, or the next writer will finish it. Whatever it needs has to stay. */
export class NotTakenBack extends BlockedError {}

/** People have changed the case, so trying again would not help. */
class Conflict extends CaseTrouble {}

interface Entry {
  id: number;
  /** An earlier release kept no `before`. */
  change: Change & { before?: Before };
  stepsDone: number;
  failure: string | null;
}

function entriesOf({ db }: Store): Entry[] {
  return db
    .all<Omit<Entry, 'change'> & { change: string }>('SELECT * FROM journal ORDER BY id')
    .map((row) => ({ ...row, change: JSON.parse(row.change) as Entry['change'] }));
}

/** Whether a crash cut a change short, or one is under way. */
export const hasUnfinishedChanges = ({ db }: Store): boolean =>
  db.count('SELECT count(*) FROM journal WHERE failure IS NULL') > 0;

/** The changes that have failed, and that could not be taken back yet. Their cases must not be read or changed. */
export function stuckChanges(store: Store): { cases: Named[]; trouble: CaseTrouble }[] {
  return entriesOf(store).flatMap(({ change, failure }) => {
    if (failure === null) return [];
    const cases = casesIn(change.steps);
    const advice = `Once that is put right, the node ${change.before ? 'takes it back' : 'finishes it'} by itself.`;
    const trouble = new CaseTrouble(idsOf(cases), `a change to it failed half way (${failure})`, advice);
    return { cases, trouble };
  });
}

export function requireNotStuck(store: Store, isMeant: (scase: Named) => boolean): void {
  const stuck = stuckChanges(store).find(({ cases }) => cases.some(isMeant));
  if (stuck) throw stuck.trouble;
}

function casesIn(steps: Step[]): Named[] {
  const places = steps.flatMap((step) =>
    step.kind === 'move' ? [step.from, step.to] : 'scase' in step ? step.scase.path : [],
  );
  return places.flatMap((place) => place.split('/').map(parseCaseFolder).find(Boolean) ?? []);
}

const idsOf = (cases: Named[]): string[] => [...new Set(cases.map(({ id }) => id))];

/** A step that names no case edits the marker. */
function makeStep(dataDir: string, step: Step): Promise<void> {
  const ids = idsOf(casesIn([step]));
  if (ids.length === 0) return onTree(() => applyStep(dataDir, step));
  return onCase(ids, () =>
    applyStep(dataDir, step).catch((error: unknown) => {
      if (error instanceof MoveConflict) throw new Conflict(ids, error.message, 'Run `shoulderdb verify`.');
      throw errorCode(error) === 'EXDEV' ? new CaseTrouble(ids, ...ON_ANOTHER_DISK) : error;
    }),
  );
}

/** No original is deleted and the index stays as it was, so the spool is judged anew and `verify` shows what differs. */
async function giveUp({ db, dataDir }: Store, { id, change: { steps, filings } }: Entry): Promise<never> {
  db.run('UPDATE journal SET stepsDone = ? WHERE id = ?', GIVEN_UP, id);
  const folder = await onTree(() => rescueStages(dataDir, `change-${id}`, steps));
  db.run('DELETE FROM journal WHERE id = ?', id);
  const series = filings.map(({ series }) => `${series.caseId} label ${series.label}`).join(' and ');
  throw new NotTakenBack(
    `A change to ${series || 'the tree'} was given up half way, since a folder went missing or appeared meanwhile. ` +
      `What it had in hand is kept in ${folder} in dataDir, with a note. Run \`shoulderdb verify\`.`,
  );
}

/** Leaves the change stuck where its case does not let it go back. */
async function abandon(store: Store, entry: Entry): Promise<void> {
  const { id, change, stepsDone } = entry;
  const { steps, before } = change;
  if (stepsDone === GIVEN_UP || !before) return giveUp(store, entry);
  await store.writerLock.requireNotLost();
  try {
    const made = steps.slice(0, stepsDone + 1);
    if (!(await onCase([], () => takeBack(store.dataDir, made, before)))) return await giveUp(store, entry);
  } catch (error) {
    if (error instanceof CaseTrouble) return;
    throw error;
  }
  await onTree(() => unguardStages(store.dataDir, steps));
  store.db.run('DELETE FROM journal WHERE id = ?', id);
}

/** Makes the steps that are left. If one fails, the change is taken back: at once if that can be done, or else later. */
async function carryThrough(store: Store, entry: Entry): Promise<void> {
  const { db, dataDir, writerLock } = store;
  const { id, change } = entry;
  try {
    if (entry.stepsDone === 0) await onTree(() => guardStages(dataDir, change.steps));
    for (const step of change.steps.slice(entry.stepsDone)) {
      await writerLock.requireNotLost();
      await makeStep(dataDir, step);
      db.run('UPDATE journal SET stepsDone = ? WHERE id = ?', entry.stepsDone + 1, id);
      entry.stepsDone++;
    }
    await onTree(() => unguardStages(dataDir, change.steps));
  } catch (error) {
    const failure = error instanceof CaseTrouble ? error.reason : causeOf(error);
    db.run('UPDATE journal SET failure = ? WHERE id = ?', failure, id);
    // An earlier release's change has no way back, so it goes forward for as long as it may.
    if (change.before || error instanceof Conflict) await abandon(store, entry);
    throw error;
  }
  for (const name of change.erases ?? []) store.originals.drop(name);
  db.transaction(() => {
    recordChange(store, change);
    db.run('DELETE FROM journal WHERE id = ?', id);
  });
}

/** Deletes the stages that no change needs. What cannot be deleted now goes at the next change. */
export async function clearStages(store: Store): Promise<void> {
  const needed = entriesOf(store).flatMap(({ change }) => stagesIn(change.steps));
  await store.writerLock
    .requireNotLost()
    .then(() => clearStaging(store.dataDir, needed))
    .catch(() => undefined);
}

/** If it throws anything but NotTakenBack, the change is not made, now or later. */
export async function commitChange(store: Store, planned: Change): Promise<void> {
  const ids = idsOf(casesIn(planned.steps));
  try {
    requireNotStuck(store, ({ id }) => ids.includes(id));
    const change = { ...planned, before: await onCase(ids, () => stateBefore(store.dataDir, planned.steps)) };
    const { lastInsertRowid } = store.db.run('INSERT INTO journal (change) VALUES (?)', JSON.stringify(change));
    const id = Number(lastInsertRowid);
    await carryThrough(store, { id, change, stepsDone: 0, failure: null }).catch((error: unknown) => {
      if (!entriesOf(store).some((entry) => entry.id === id && entry.failure === null)) throw error;
      throw new NotTakenBack(
        `The change has begun, but could not be recorded: ${causeOf(error)}. Check the disk under stateDir. The node then finishes it by itself.`,
      );
    });
  } finally {
    await clearStages(store);
  }
}

/** Carries through what a crash cut short, takes back what has failed, and clears the staging area. */
export async function finishChanges(store: Store): Promise<void> {
  for (const entry of entriesOf(store)) {
    const { id, change, stepsDone, failure } = entry;
    if ((failure !== null && change.before) || stepsDone === GIVEN_UP) await abandon(store, entry);
    else if (stepsDone === 0 && change.before && (await onTree(() => lostBeforeGuard(store.dataDir, change.steps))))
      store.db.run('DELETE FROM journal WHERE id = ?', id);
    else {
      await carryThrough(store, entry).catch((error: unknown) => {
        if (!(error instanceof CaseTrouble)) throw error;
      });
    }
  }
  await clearStages(store);
}
