import { hasCause } from '../../scase/causes.js';
import type { Candidate } from '../../scase/types.js';
import { entryIn, type StackRow } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';
import { candidatesAmong } from '../judge/place.js';

/** Someone else has decided it. */
export class GoneError extends Error {
  override name = 'GoneError';
}

export function stackRow(store: Store, id: number): StackRow {
  const row = store.stacks.get(id);
  if (row) return row;
  throw new GoneError(`No series ${id} is held or set aside; it may have been decided already. See \`review list\`.`);
}

/** The other held stacks that case matching weighs together with this one. */
export const siblingsOf = (store: Store, row: StackRow): (StackRow & Candidate)[] =>
  candidatesAmong(store.stacks.ofStudy(row.studyUid), row.ipp).filter(({ id }) => id !== row.id);

/** The other waiting stacks of its series that are held as one of two versions. */
export const versionsBeside = (store: Store, row: StackRow): StackRow[] =>
  store.stacks
    .ofStudy(row.studyUid)
    .filter(
      (other) => other.id !== row.id && other.seriesUid === row.seriesUid && hasCause(other.causes ?? [], 'version'),
    );

/** Gives a version copies of the images that it borrows, so that a decision on either version leaves the other whole. */
export async function makeWhole({ spool, instances, stacks }: Store, row: StackRow): Promise<void> {
  if (row.borrowed.length === 0) return;
  const borrowed = instances.withIds(row.borrowed);
  const lenders = [...new Set(borrowed.map(({ stackId }) => stackId ?? 0))].flatMap((id) => stacks.get(id) ?? []);
  const breaks = row.breaks && [row, ...lenders].flatMap((each) => each.breaks ?? []);
  await spool.addCopies(
    borrowed.map((instance) => ({ instance, path: spool.pathOf(instance.file) })),
    (ids) => stacks.save(row.id, { ...entryIn(row), borrowed: [], breaks }, ids),
  );
}
