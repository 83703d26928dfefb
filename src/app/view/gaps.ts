import { pairsOf } from '../../common/lists.js';
import { levelsOf, type Placed } from '../../imaging/stacks/order.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { gapsIn, stepRuns } from '../../imaging/stacks/steps.js';
import type { Gap } from './types.js';

/** Each step over missing slices, by the rule that holds a series. `ordered` is in file order, `shown` in the viewer's. */
export function gapsOf(ordered: Placed[], shown: Slice[]): Gap[] {
  const indexes = new Map(shown.map((slice, index) => [slice, index]));
  const distinct = levelsOf(ordered).map((level) => level[0]!);
  return gapsIn(stepRuns(distinct))
    .flatMap(({ run, usualMm }) =>
      pairsOf(run.slices).map((pair): Gap => {
        const ends = pair.map(({ slice }) => indexes.get(slice)!);
        return { from: Math.min(...ends), to: Math.max(...ends), usualMm };
      }),
    )
    .sort((a, b) => a.from - b.from);
}
