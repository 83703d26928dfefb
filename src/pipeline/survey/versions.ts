// Sorts the copies of a series' images into versions. What comes again and is the same is a duplicate. What comes
// again and differs is a second version, and keeps all its images, the unchanged ones too.
import { groupBy } from '../../common/lists.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import { differencesOf } from './compare.js';
import { doubtedToSettle, partedBy, sendingsOf } from './sendings.js';
import { spooledOf, type SeriesSlices, type SourceSlice } from './sources.js';
import { Version } from './version.js';

interface Comparison {
  version: Version;
  /** The sending came before the version's own spooled images. */
  isOlder: boolean;
  same: Map<SourceSlice, SourceSlice>;
  differing: Version['differing'];
}

async function compare(sending: SourceSlice[], version: Version, isOlder = false): Promise<Comparison> {
  const comparison: Comparison = { version, isOlder, same: new Map(), differing: new Map() };
  const matched = new Set<SourceSlice>();
  for (const slice of sending) {
    for (const twin of (await version.counterpartsOf(slice)).filter((each) => !matched.has(each))) {
      const differences = await (isOlder && !twin.filedIn ? differencesOf(twin, slice) : differencesOf(slice, twin));
      if (differences.length > 0) {
        if (!comparison.differing.has(slice)) comparison.differing.set(slice, { from: twin, differences });
        continue;
      }
      comparison.same.set(slice, twin);
      comparison.differing.delete(slice);
      matched.add(twin);
      break;
    }
  }
  return comparison;
}

/** Gives the instances that this leaves as spare copies. Of two waiting copies the newer stays. */
function mergeInto({ version, same, isOlder }: Comparison, sending: SourceSlice[]): number[] {
  return sending.flatMap((slice) => {
    const twin = same.get(slice);
    version.add(slice);
    if (!twin) return [];
    const [stays, spare] = (twin.filedIn ? !twin.isUnchecked : isOlder) ? [twin, slice] : [slice, twin];
    version.slices.delete(spare);
    if (spare.filedIn) return [];
    if (!stays.filedIn) {
      const isNew = spooledOf(spare).transferId !== undefined;
      if (!isOlder) spooledOf(stays).stackId = spooledOf(spare).stackId ?? spooledOf(stays).stackId;
      spooledOf(stays).guess ??= spooledOf(spare).guess;
      // A correction that has come again corrects what there is now.
      if (isNew) spooledOf(stays).borrowedMarks = undefined;
    }
    return spooledOf(spare).instanceId;
  });
}

/** A series may come again with only one of its stacks changed. The others are no second version. Gives the spare copies. */
async function returnUnchanged(version: Version, earlier: Version[]): Promise<number[]> {
  const duplicates: number[] = [];
  for (const { slices } of splitStacks([...version.slices])) {
    if (slices.some((slice) => slice.filedIn ?? version.differing.has(slice))) continue;
    for (const other of earlier) {
      const comparison = await compare(slices, other);
      if (comparison.same.size === 0) continue;
      for (const slice of slices) version.slices.delete(slice);
      duplicates.push(...mergeInto(comparison, slices));
      break;
    }
  }
  return duplicates;
}

/** Filed stacks that share a UID or a place are different versions, of which a person has filed both. */
function filedVersionsOf(filed: SourceSlice[]): [Version, ...Version[]] {
  const versions: [Version, ...Version[]] = [new Version()];
  for (const slices of groupBy(filed, ({ filedIn }) => filedIn).values()) {
    const version = versions.find((each) => slices.every((slice) => each.twinsOf(slice).length === 0));
    if (!version) versions.push(new Version(slices));
    else for (const slice of slices) version.add(slice);
  }
  return versions;
}

/** Whether a waiting stack's slices were with this version when they were last judged. */
function wereWith({ copies }: Version, [first]: SourceSlice[]): boolean {
  const { stackId, extendsSeries = [] } = spooledOf(first!);
  return copies.some((copy) =>
    copy.filedIn
      ? copy.filedIn.seriesIds.some((id) => extendsSeries.includes(id))
      : stackId !== null && spooledOf(copy).stackId === stackId,
  );
}

/** The version that shares most images with a sending, and differs in none. Failing that, its former one, or the latest. */
function likeliest(comparisons: Comparison[], sending: SourceSlice[]): Comparison | undefined {
  const stays = ({ version }: Comparison): number => Number(wereWith(version, sending));
  const age = (each: Comparison): number => (each.same.size > 0 ? 1 : -1) * comparisons.indexOf(each);
  return comparisons
    .filter(({ differing }) => differing.size === 0)
    .sort((a, b) => b.same.size - a.same.size || stays(b) - stays(a) || age(a) - age(b))[0];
}

/** The slices of a sending of which nothing shows that they are of the version that it joins. */
function guessedIn(sending: SourceSlice[], chosen: Comparison, all: Comparison[], isWary: boolean): SourceSlice[] {
  const { version, same, isOlder } = chosen;
  if (version.slices.size === 0 || (!isOlder && wereWith(version, sending))) return guessedBefore(sending);
  // What was itself joined by a guess proves nothing.
  const sharing = all.filter((each) => [...each.same.values()].some((twin) => !each.version.guessed.has(twin)));
  const isProven = sharing.includes(chosen) && sharing.every((each) => each === chosen || each.differing.size > 0);
  const hasNoChoice = all.length === 1 && !version.isFiled && !isWary;
  if (isProven || hasNoChoice) return [];
  return sending.filter((slice) => !same.has(slice) || version.guessed.has(same.get(slice)!));
}

const guessedBefore = (sending: SourceSlice[]): SourceSlice[] => sending.filter((slice) => spooledOf(slice).guess);

/** Which of the versions that a sending differs from it is set against: a filed one, and then the one that is most like it. */
const byNearness = (comparisons: Comparison[]): Comparison[] =>
  comparisons
    .filter(({ differing }) => differing.size > 0)
    .sort((a, b) => Number(b.version.isFiled) - Number(a.version.isFiled) || b.same.size - a.same.size);

/** Puts a sending with the version that it agrees with, or in a new one. Gives the spare copies. */
async function placeSending(
  sending: SourceSlice[],
  versions: Version[],
  { isWary, isOlder }: { isWary: boolean; isOlder: boolean },
): Promise<number[]> {
  const comparisons: Comparison[] = [];
  for (const version of versions) comparisons.push(await compare(sending, version, isOlder));
  const chosen = likeliest(comparisons, sending);
  const version = chosen?.version ?? new Version(sending);
  for (const slice of chosen ? guessedIn(sending, chosen, comparisons, isWary) : guessedBefore(sending))
    version.guessed.add(slice);

  if (!chosen) versions.push(version);
  const earlier = byNearness(comparisons.slice(0, versions.indexOf(version)));
  for (const slice of sending) {
    const difference = earlier
      .find(({ same, differing }) => same.has(slice) || differing.has(slice))
      ?.differing.get(slice);
    if (difference) version.differing.set(slice, difference);
  }
  return chosen ? mergeInto(chosen, sending) : [];
}

/**
 * The filed versions come first, each with whatever agrees with it. `isWary` says that the series has had images which
 * cannot be compared here: filed ones that are lost, or a discarded version.
 */
export async function sortIntoVersions(
  slices: SeriesSlices,
  isWary: boolean,
): Promise<{ versions: [Version, ...Version[]]; duplicates: number[] }> {
  const versions = filedVersionsOf(slices.filed);
  const duplicates: number[] = [];
  const doubted = doubtedToSettle(slices);
  const others = slices.spooled.filter((slice) => !doubted.has(slice));
  for (const sending of (await sendingsOf(others)).flatMap((whole) => partedBy(versions, whole)))
    duplicates.push(...(await placeSending(sending, versions, { isWary, isOlder: false })));

  // These come last, so that a version that has been sent whole takes its own and turns the others away.
  for (const [stackId, sending] of groupBy([...doubted], (slice) => spooledOf(slice).stackId)) {
    duplicates.push(...(await placeSending(sending, versions, { isWary, isOlder: true })));
    // A stack's ID stays with its other slices.
    if (others.some((slice) => spooledOf(slice).stackId === stackId))
      for (const slice of sending) spooledOf(slice).stackId = null;
  }
  for (let n = 1; n < versions.length; n++)
    duplicates.push(...(await returnUnchanged(versions[n]!, versions.slice(0, n))));
  return { versions, duplicates };
}
