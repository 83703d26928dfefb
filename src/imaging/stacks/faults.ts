import { levelsOf, type Placed } from './order.js';
import { gapsIn, movesOf, stepRuns } from './steps.js';

/** Beyond this many, places are summed up, so that a reason stays readable. */
const PLACES_LISTED = 3;

const mm = (value: number): string => `${Number(value.toFixed(2))} mm`;

/** Gaps, repeated positions and sideways jumps among slices in file order. */
export function faultsOf(ordered: Placed[]): string[] {
  const numbers = new Map(ordered.map((placed, index) => [placed, index + 1]));
  const where = (placed: Placed): string => `slice ${numbers.get(placed)} (at ${mm(placed.at)})`;
  const levels = levelsOf(ordered);
  const distinct = levels.map((level) => level[0]!);

  const gaps = gapsIn(stepRuns(distinct)).map(({ run, usualMm }) => {
    const [from, to] = [run.slices[0]!, run.slices.at(-1)!];
    const [what, steps] = run.count === 1 ? ['is a gap', 'a step'] : ['are gaps', `${run.count} steps`];
    const size = `${steps} of ${mm(run.mm)} where ${mm(usualMm)} is usual`;
    return { from, to, text: `There ${what} between ${where(from)} and ${where(to)}: ${size}.` };
  });
  const repeats = levels
    .filter((level) => level.length > 1)
    .map((level) => {
      const from = level[0]!;
      return { from, to: from, text: `The position of ${where(from)} is repeated: ${level.length} slices lie there.` };
    });
  const jumps = movesOf(distinct)
    .filter((move) => move.jumps)
    .map(({ to, sidewaysMm }) => ({
      from: to,
      to,
      text: `The field of view jumps by ${mm(sidewaysMm)} at ${where(to)}.`,
    }));

  const listed = (faults: { from: Placed; to: Placed; text: string }[], plural: string): string[] => {
    const [first, last] = [faults[0], faults.at(-1)];
    if (!first || !last || faults.length <= PLACES_LISTED) return faults.map(({ text }) => text);
    return [first.text, `There are ${plural} in ${faults.length - 1} more places, as far as ${where(last.to)}.`];
  };
  return [...listed(gaps, 'gaps'), ...listed(repeats, 'repeated positions'), ...listed(jumps, 'such jumps')];
}
