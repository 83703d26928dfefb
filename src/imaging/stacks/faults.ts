import { numbersFromHead } from './numbering.js';
import { levelsOf, type Placed } from './order.js';
import { gapsIn, movesOf, stepRuns } from './steps.js';

/** Beyond this many, places are summed up, so that a reason stays readable. */
const PLACES_LISTED = 3;

/** `from` is the end that is nearer the head. */
interface Fault {
  from: Placed;
  to: Placed;
  text: string;
}

const mm = (value: number): string => `${Number(value.toFixed(2))} mm`;

/** Gaps, repeated positions and sideways jumps among slices in file order. They are told from the head down. */
export function faultsOf(ordered: Placed[]): string[] {
  const counted = numbersFromHead(ordered.map(({ slice }) => slice.header.plane!));
  const numbers = new Map(ordered.map((placed, index) => [placed, counted[index]!]));
  const byNumber = (a: Placed, b: Placed): number => numbers.get(a)! - numbers.get(b)!;
  const where = (placed: Placed): string => `slice ${numbers.get(placed)} (at ${mm(placed.at)})`;
  const levels = levelsOf(ordered);
  const distinct = levels.map((level) => level[0]!);

  const gaps = gapsIn(stepRuns(distinct)).map(({ run, usualMm }): Fault => {
    const [from, to] = [run.slices[0]!, run.slices.at(-1)!].sort(byNumber) as [Placed, Placed];
    const [what, steps] = run.count === 1 ? ['is a gap', 'a step'] : ['are gaps', `${run.count} steps`];
    const size = `${steps} of ${mm(run.mm)} where ${mm(usualMm)} is usual`;
    return { from, to, text: `There ${what} between ${where(from)} and ${where(to)}: ${size}.` };
  });
  const repeats = levels
    .filter((level) => level.length > 1)
    .map((level): Fault => {
      const from = level.toSorted(byNumber)[0]!;
      return { from, to: from, text: `The position of ${where(from)} is repeated: ${level.length} slices lie there.` };
    });
  const jumps = movesOf(distinct).flatMap((move, index): Fault[] => {
    if (!move.jumps) return [];
    const to = [distinct[index]!, move.to].sort(byNumber)[1]!;
    return [{ from: to, to, text: `The field of view jumps by ${mm(move.sidewaysMm)} at ${where(to)}.` }];
  });

  const listed = (found: Fault[], plural: string): string[] => {
    const faults = found.toSorted((a, b) => byNumber(a.from, b.from));
    const [first, last] = [faults[0], faults.at(-1)];
    if (!first || !last || faults.length <= PLACES_LISTED) return faults.map(({ text }) => text);
    return [first.text, `There are ${plural} in ${faults.length - 1} more places, as far as ${where(last.to)}.`];
  };
  return [...listed(gaps, 'gaps'), ...listed(repeats, 'repeated positions'), ...listed(jumps, 'such jumps')];
}
