// A filed stack that has lost slices is repaired by the images that it had, and by no others.
import type { Stack } from '../../imaging/stacks/stack.js';
import { causeIf, distinctCauses } from '../../scase/causes.js';
import { triage } from '../classify/triage.js';
import { unlikeFiled } from './compare.js';
import { markOfSlice, placeIn } from './marks.js';
import type { FiledStack, SourceSlice } from './sources.js';
import type { SurveyedStack } from './surveyed-stack.js';
import type { Version } from './version.js';

const lacking = (filed: FiledStack, sound: number): string =>
  `Its filed copy lacks ${filed.slices - sound} of its ${filed.slices} slices, or has them damaged, and what has come does not make up for that. Put the CT folder back as it was, or have the whole series sent again.`;
const REPLACEMENT =
  'Accept it with --replace to put these in their place, or discard it and have the first version sent again.';
const secondVersion = ({ name }: FiledStack, how: string): string =>
  `This is a second version of a series that is filed as ${name}: ${how}. Nothing was overwritten.`;

/** Whether a stack has every slice that a filed one had, or others in the place of some, or nothing there. */
type Fit = { kind: 'same' | 'lacking' } | { kind: 'other'; count: number };

/** Null where that is not known. */
async function fitOf({ slices }: Stack<SourceSlice>, filed: FiledStack): Promise<Fit | null> {
  if (slices.length < filed.slices) return { kind: 'lacking' };
  if (!filed.marks) return null;
  const own = new Set<string>();
  for (const slice of slices) {
    const mark = await markOfSlice(slice);
    if (!mark) return null;
    own.add(mark);
  }
  const [missing, places] = [filed.marks.filter((mark) => !own.has(mark)), new Set([...own].map(placeIn))];
  if (missing.length === 0) return { kind: 'same' };
  const empty = missing.filter((mark) => !places.has(placeIn(mark)));
  // Where no place is the same, it is the geometry that has changed.
  const isOther = empty.length === 0 || empty.length === filed.marks.length;
  return isOther ? { kind: 'other', count: missing.length } : { kind: 'lacking' };
}

/** What is left of a series' filed stacks. */
export class Remains {
  /** Those of which no slice is left, and that no stack has taken the place of yet. The largest come first. */
  private readonly lost: FiledStack[];
  private readonly sound: SourceSlice[];
  /** A person may have filed a second version beside the first, or one may wait. */
  readonly mayHaveVersions: boolean;

  constructor(
    private readonly all: FiledStack[],
    versions: Version[],
  ) {
    this.sound = versions.flatMap(({ slices }) => [...slices].filter(({ filedIn }) => filedIn));
    this.lost = all.filter((filed) => this.soundIn(filed) === 0).sort((a, b) => b.slices - a.slices);
    const present = versions.filter(({ slices }) => slices.size > 0);
    this.mayHaveVersions = present.length > 1 || present.filter(({ isFiled }) => isFiled).length + this.lost.length > 1;
  }

  withSeries([id]: number[]): FiledStack | undefined {
    return this.all.find(({ seriesIds }) => seriesIds[0] === id);
  }

  soundIn(filed: FiledStack): number {
    return this.sound.filter(({ filedIn }) => filedIn === filed).length;
  }

  /** The lost stack that had these very slices. */
  async takeSameAs(stack: Stack<SourceSlice>): Promise<FiledStack | undefined> {
    for (const [index, filed] of this.lost.entries())
      if ((await fitOf(stack, filed))?.kind === 'same') return this.lost.splice(index, 1)[0];
    return undefined;
  }

  /** The largest lost stack, unless this one is not of a kind that is filed. */
  takeAnyFor(stack: Stack<SourceSlice>): FiledStack | undefined {
    return this.lost.length > 0 && triage(stack, 0).verdict !== 'set-aside' ? this.lost.shift() : undefined;
  }
}

/**
 * Says what a stack would do to the filed one that it extends, if that has lost slices. Gives whether it has the very
 * images that were filed and no more, which settles any contest with another waiting version.
 */
export async function judgeRepair(
  surveyed: SurveyedStack,
  stack: Stack<SourceSlice>,
  remains: Remains,
): Promise<boolean> {
  const filed = remains.withSeries(surveyed.extendsSeries);
  const sound = filed ? remains.soundIn(filed) : 0;
  if (!filed || sound === filed.slices) return false;
  const known = await fitOf(stack, filed);
  const fit = known ?? { kind: stack.faults.length === 0 ? 'same' : 'lacking' };
  const differences = fit.kind === 'same' && sound === 0 ? unlikeFiled(stack.slices[0]!, filed) : [];
  const how =
    fit.kind === 'other'
      ? `it differs in ${fit.count} of the ${filed.slices - sound} slices that are lost or damaged there`
      : differences.length > 0 && `it came with another ${new Intl.ListFormat('en').format(differences)}`;
  if (how) {
    const instances = surveyed.rival?.instances ?? [];
    surveyed.rival = { series: filed.seriesIds, instances, inHeaderOnly: fit.kind === 'same' };
  }
  const advice = fit.kind === 'same' ? ' Accept it to replace the filed one, or discard it.' : '';
  surveyed.causes = distinctCauses([
    ...causeIf('version', how && secondVersion(filed, how) + advice),
    ...causeIf('replacement', fit.kind === 'other' && REPLACEMENT),
    ...causeIf('filed-copy', fit.kind === 'lacking' && lacking(filed, sound)),
    ...surveyed.causes,
  ]);
  return known?.kind === 'same' && !how && stack.slices.length === filed.slices && surveyed.borrowed.length === 0;
}
