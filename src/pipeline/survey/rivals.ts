// The stacks of a later version, each set against the earlier stack that it differs from.
import { stackOf } from '../../imaging/stacks/measure.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import { areOfHeader, placeOf } from './compare.js';
import { markOfSlice } from './marks.js';
import { spooledOf, type FiledStack, type SourceSlice } from './sources.js';
import { describe, idsOf, type SurveyedStack } from './surveyed-stack.js';
import type { Version } from './version.js';

const FIRST_VERSION =
  'A second version of this series has come, and is held too. Discard the one that is wrong, or accept the right one with --replace.';

function sayHowItDiffers(
  counts: { differing: number; own: number; borrowed: number; other: number },
  differences: string[],
  filed: FiledStack | undefined,
  beside: FiledStack[],
): string {
  const { differing, own, borrowed, other } = counts;
  const rest =
    borrowed > 0
      ? ` The other ${borrowed} did not come again, and are taken from the first version.`
      : own === other
        ? ''
        : ` The first version has ${other}.`;
  const others =
    filed && borrowed > 0 && beside.length > 0
      ? ` If they correct ${beside.map(({ name }) => name).join(' or ')} instead, have that version sent whole.`
      : '';
  const choice = !filed
    ? 'Discard the one that is wrong, or accept the right one with --replace.'
    : areOfHeader(differences)
      ? 'Accept it to replace the filed one, or discard it.'
      : "Accept it with --replace to put it in the place of the filed one (for good, once that one's originals have expired), accept it to file both, or discard it.";
  return `This is a second version of a series that is ${filed ? `filed as ${filed.name}` : 'held too'}: ${differing} of its ${own} image(s) came with ${differences[0] === 'pixels' ? 'other' : 'another'} ${new Intl.ListFormat('en').format(differences)}.${rest}${others} Nothing was overwritten. ${choice}`;
}

/** The earlier versions of a series: all their stacks, and those of them that have spooled slices. */
export interface Earlier {
  stacks: Stack<SourceSlice>[];
  surveyed: SurveyedStack[];
}

/** A later duplicate may have taken an image's place. */
const keyOf = (slice: SourceSlice): string => `${placeOf(slice)} ${slice.filedIn?.seriesIds.join()}`;

interface Contest {
  /** The earlier stack's slices that a decision for the later one would replace. */
  contested: SourceSlice[];
  /** Its filed slices, where only its late slices are contested. */
  agreed: SourceSlice[];
}

/** Parts the earlier stack that has these images. A stack may have filed slices and late ones, and differ in either. */
function contestOver(images: SourceSlice[], stacks: Stack<SourceSlice>[]): Contest {
  const lead = images.find(({ filedIn }) => filedIn) ?? images[0]!;
  const slices = stacks.find((stack) => stack.slices.some((slice) => keyOf(slice) === keyOf(lead)))?.slices ?? [lead];
  const keys = new Set(images.map(keyOf));
  const late = slices.filter(({ filedIn }) => !filedIn);
  if (!lead.filedIn) return { contested: late, agreed: slices.filter(({ filedIn }) => filedIn) };
  const filed = slices.filter(({ filedIn }) => filedIn === lead.filedIn);
  return { contested: late.some((slice) => keys.has(keyOf(slice))) ? [...filed, ...late] : filed, agreed: [] };
}

/** A correction is completed by the images that there were when it came, and never by those of a version that came since. */
async function borrow(
  { slices }: Stack<SourceSlice>,
  offered: SourceSlice[],
): Promise<{ borrowed: SourceSlice[]; borrowedMarks: string[] }> {
  const lists = [...new Set(slices.map((slice) => spooledOf(slice).borrowedMarks))];
  const earlier = lists.every((list) => list !== undefined) ? new Set(lists.flat()) : null;
  const [borrowed, marks]: [SourceSlice[], string[]] = [[], []];
  for (const slice of earlier?.size === 0 ? [] : offered) {
    const mark = await markOfSlice(slice);
    if (earlier && !earlier.has(mark)) continue;
    borrowed.push(slice);
    marks.push(mark);
  }
  return { borrowed, borrowedMarks: earlier ? [...earlier] : marks };
}

/**
 * A stack of a later version. One that only corrects some images of an earlier stack is made whole with the others,
 * unless it may be cut off. An earlier stack that waits too is marked as in doubt.
 */
export async function surveyRival(
  stack: Stack<SourceSlice>,
  version: Version,
  earlier: Earlier,
  isOwedImages: boolean,
): Promise<[SurveyedStack, whole: Stack<SourceSlice>]> {
  const differing = stack.slices.flatMap((slice) => version.differing.get(slice) ?? []);
  const { contested, agreed } = contestOver(
    differing.map(({ from }) => from),
    earlier.stacks,
  );
  const filed = contested[0]!.filedIn;
  const instances = new Set(idsOf(contested));
  const waiting = earlier.surveyed.find(({ own }) => own.some(({ instanceId }) => instances.has(instanceId)));
  // Either version may add to the filed slices, or take the place of a filed copy that is lost.
  const extendsSeries = (!filed && waiting?.extendsSeries) || [];
  const kept = extendsSeries.length > 0 ? agreed : [];

  const [places, otherPlaces] = [new Set(stack.slices.map(placeOf)), new Set([...contested, ...kept].map(placeOf))];
  const lacks = (slice: SourceSlice): boolean => !places.has(placeOf(slice));
  const mayBeCutOff = isOwedImages || version.breaks.length > 0;
  const isWithin = [...places].every((place) => otherPlaces.has(place));
  const { borrowed, borrowedMarks } = await borrow(stack, isWithin && !mayBeCutOff ? contested.filter(lacks) : []);
  const whole = stackOf([...stack.slices, ...borrowed, ...kept.filter(lacks)]);
  const described = describe(whole, stack.slices, 0, version);

  if (waiting && !filed) {
    if (!contested.some(lacks)) waiting.longerRival = Math.max(waiting.longerRival, whole.slices.length);
    if (!waiting.rival) waiting.causes.unshift({ kind: 'version', text: FIRST_VERSION });
    waiting.rival ??= { series: [], instances: [], inHeaderOnly: false };
    if (waiting.rival.instances.length === 0) waiting.rival.instances = idsOf(stack.slices);
  }
  const differences = [...new Set(differing.flatMap((each) => each.differences))];
  const place = placeOf(stack.slices[0]!);
  const beside = earlier.stacks.flatMap(({ slices }) =>
    slices.flatMap((slice) =>
      slice.filedIn && slice.filedIn !== filed && placeOf(slice) === place ? slice.filedIn : [],
    ),
  );
  const counts = {
    differing: differing.length,
    own: stack.slices.length,
    borrowed: borrowed.length,
    other: contested.length,
  };
  const surveyed: SurveyedStack = {
    ...described,
    extendsSeries,
    borrowedMarks,
    isCorrection: borrowed.length > 0,
    longerRival: isWithin ? otherPlaces.size : 0,
    rival: { series: filed?.seriesIds ?? [], instances: [...instances], inHeaderOnly: areOfHeader(differences) },
    causes: [{ kind: 'version', text: sayHowItDiffers(counts, differences, filed, beside) }, ...described.causes],
  };
  return [surveyed, whole];
}
