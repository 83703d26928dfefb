// The stacks that are no second version: new ones, and those that add to a filed stack or repair it.
import { stackOf } from '../../imaging/stacks/measure.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import { causeIf } from '../../scase/causes.js';
import type { Remains } from './repairs.js';
import type { FiledStack, SourceSlice } from './sources.js';
import { describe, type SurveyedStack } from './surveyed-stack.js';
import type { Version } from './version.js';

const AMBIGUOUS = 'These slices belong to a filed series, but fit none of its CT folders as a whole.';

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
  return { ...describe(stack, added, filed ? 0 : minSlices, version), extendsSeries: filed?.seriesIds ?? [] };
}
