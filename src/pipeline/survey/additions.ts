// The stacks that are no second version: new ones, and those that add to a filed stack or repair it.
import { stackOf } from '../../imaging/stacks/measure.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import { causeIf } from '../../scase/causes.js';
import { unlikeFiled } from './compare.js';
import type { Remains } from './repairs.js';
import type { FiledStack, SourceSlice } from './sources.js';
import { describe, type SurveyedStack } from './surveyed-stack.js';
import type { Version } from './version.js';

const AMBIGUOUS = 'These slices belong to a filed series, but fit none of its CT folders as a whole.';

/** A patient's identity has a hold of its own. */
const OF_THE_SCAN = ['study date', 'kernel', 'side'];

/** Slices that have no filed twin to be compared with would bring a changed header into the CT folder unseen. */
function underOtherHeader({ slices }: Stack<SourceSlice>, added: SourceSlice[]): string | null {
  const sound = slices.find(({ filedIn }) => filedIn);
  if (!sound?.filedIn) return null;
  const differences = unlikeFiled(added[0]!, sound.filedIn, sound).filter((what) => OF_THE_SCAN.includes(what));
  if (differences.length === 0) return null;
  return `These slices came with another ${new Intl.ListFormat('en').format(differences)} than those of ${sound.filedIn.name}. Have the whole series sent again, or accept them to join it as they are.`;
}

/** A stack with spooled slices, and the filed stack that they add to or repair. `lost` is one that it takes the place of. */
export function surveyAddition(
  stack: Stack<SourceSlice>,
  version: Version,
  remains: Remains,
  { minSlices, lost }: { minSlices: number; lost?: FiledStack },
): SurveyedStack {
  const added = stack.slices.filter(({ filedIn }) => !filedIn);
  const joined = [...new Set(stack.slices.flatMap(({ filedIn }) => filedIn ?? []))];
  if (!joined.every((filed) => remains.soundIn(filed) + added.length === stack.slices.length))
    return { ...describe(stackOf(added), added, 0, version), causes: causeIf('late-slices', AMBIGUOUS) };
  const filed = joined[0] ?? lost;
  const described = describe(stack, added, filed ? 0 : minSlices, version);
  return {
    ...described,
    extendsSeries: filed?.seriesIds ?? [],
    causes: [...causeIf('late-slices', underOtherHeader(stack, added)), ...described.causes],
  };
}
