// The spooled images of a series, in the groups that are known to belong together.
import { groupBy } from '../../common/lists.js';
import { spooledOf, type SeriesSlices, type SourceSlice } from './sources.js';
import { Version } from './version.js';

/** One transfer may bring a series twice. */
function withoutRepeats(slices: SourceSlice[]): SourceSlice[][] {
  const layers: SourceSlice[][] = [];
  for (const copies of groupBy(slices, ({ filedUid }) => filedUid).values())
    copies.forEach((slice, layer) => (layers[layer] ??= []).push(slice));
  return layers;
}

/** What follows a broken transfer may be of another version. After a lost index, every transfer counts as broken. */
function join(sending: Version, slices: SourceSlice[]): void {
  const followsBreak = Boolean(spooledOf(sending.copies.at(-1)!).breaks?.length);
  for (const slice of slices) {
    if (followsBreak) spooledOf(slice).guess = 'made';
    sending.add(slice);
  }
}

/** What was sent as one: each waiting stack, then the new transfers, joined for as long as none repeats an image. */
export async function sendingsOf(spooled: SourceSlice[]): Promise<SourceSlice[][]> {
  const waiting = groupBy(
    spooled.filter((slice) => spooledOf(slice).stackId !== null),
    (slice) => spooledOf(slice).stackId,
  );
  const transfers = groupBy(
    spooled.filter((slice) => spooledOf(slice).stackId === null),
    (slice) => spooledOf(slice).transferId,
  );
  const sendings: Version[] = [];
  for (const slices of [...transfers.values()].flatMap(withoutRepeats)) {
    const latest = sendings.at(-1);
    if (!latest || (await latest.sharesImagesWith(slices))) sendings.push(new Version(slices));
    else join(latest, slices);
  }
  const byAge = [...waiting].sort(([a], [b]) => a! - b!).flatMap(([, slices]) => withoutRepeats(slices));
  const all = [...byAge, ...sendings.map(({ slices }) => [...slices])];
  // A correction is completed from the version before it, even if that has been taken back or sent again since.
  const corrects = ([first]: SourceSlice[]): number => Number(spooledOf(first!).isCorrection === true);
  return all.sort((a, b) => corrects(a) - corrects(b));
}

/** Two passes over the same places look like two filed versions, and come again in one sending. Their UIDs part them. */
export function partedBy(filed: Version[], sending: SourceSlice[]): SourceSlice[][] {
  const hasUid = (version: Version, slice: SourceSlice): boolean =>
    version.twinsOf(slice).some(({ filedUid, filedIn }) => filedIn && filedUid === slice.filedUid);
  const parts = groupBy(sending, (slice) => filed.flatMap((version, n) => (hasUid(version, slice) ? n : [])).join());
  const known = [...parts.keys()].filter(Boolean);
  const areDisjoint = new Set(known.join().split(',')).size === known.join().split(',').length;
  return known.length > 1 && areDisjoint ? [...parts.values()] : [sending];
}

/** The slices whose version is in doubt, if new images may settle that: those that repeat some whose version is known. */
export function doubtedToSettle({ spooled, filed }: SeriesSlices): Set<SourceSlice> {
  const doubted = new Set(spooled.filter((slice) => spooledOf(slice).guess === 'doubted'));
  if (doubted.size === 0) return doubted;
  const isNew = (slice: SourceSlice): boolean => spooledOf(slice).stackId === null;
  const known = new Version([...filed, ...spooled.filter((slice) => !isNew(slice) && !doubted.has(slice))]);
  return spooled.some((slice) => isNew(slice) && known.twinsOf(slice).length > 0) ? doubted : new Set();
}
