import { pairsOf } from '../../common/lists.js';
import { median, quantile } from '../../common/statistics.js';
import { length, scale, subtract, type Vector } from '../../dicom/geometry.js';
import { numberStep, type Placed } from './order.js';
import { GAP_RATIO, LASTING_STEPS, ROUNDING_MM, ROUNDING_SHARE, SIDEWAYS_MM, STEP_SHARE } from './tolerances.js';

/** Equal steps in a row. */
export interface Run {
  /** The slices at either end of each step. */
  slices: Placed[];
  count: number;
  mm: number;
}

const FLOAT_SLACK = 1e-6;
/** Where no step lasts, the usual one is among the shortest, since missing slices only lengthen steps. */
const SHORT_STEP_QUANTILE = 0.25;

export function sameStep(a: number, b: number): boolean {
  const shorter = Math.min(Math.abs(a), Math.abs(b));
  return Math.abs(a - b) <= Math.max(Math.min(ROUNDING_MM, shorter * ROUNDING_SHARE), shorter * STEP_SHARE);
}

/** Takes one slice for each position, in order. */
export function stepRuns(slices: Placed[]): Run[] {
  const runs: Run[] = [];
  for (const [from, to] of pairsOf(slices)) {
    const mm = Math.abs(to.at - from.at);
    const run = runs.at(-1);
    if (run && sameStep(run.mm, mm)) {
      run.slices.push(to);
      run.count += 1;
      run.mm += (mm - run.mm) / run.count;
    } else runs.push({ slices: [from, to], count: 1, mm });
  }
  return runs;
}

const lasts = (run: Run): boolean => run.count >= LASTING_STEPS;
const dwarfs = (mm: number, usual: number): boolean => mm >= usual * GAP_RATIO - FLOAT_SLACK;
const thicknessOf = (run: Run): number =>
  median(
    run.slices.map(({ slice }) => slice.header.sliceThickness ?? 0),
    'down',
  );
const numbersPerStep = (run: Run): number => Math.abs(numberStep(run.slices[0]!, run.slices.at(-1)!)) / run.count;

/** How many of the finer run's steps make one of this run's, or null if that is no whole number. */
function multipleOf(run: Run, finer: Run): number | null {
  const times = Math.round(run.mm / finer.mm);
  return times > 1 && sameStep(run.mm / times, finer.mm) ? times : null;
}

/** The numbering skips just as the positions do. */
function skipsNumbers(run: Run, finer: Run): boolean {
  const times = multipleOf(run, finer);
  return times !== null && numbersPerStep(finer) > 0 && numbersPerStep(run) === times * numbersPerStep(finer);
}

/** A scanner that widens its step for a while also thickens its slices. */
const isThinnedOut = (run: Run, finer: Run): boolean =>
  multipleOf(run, finer) !== null && thicknessOf(run) === thicknessOf(finer);

/** For each run, the step of the nearest lasting run before it, or 0. */
function lastingBefore(runs: Run[]): number[] {
  let latest = 0;
  return runs.map((run) => {
    const before = latest;
    if (lasts(run)) latest = run.mm;
    return before;
  });
}

/** The runs in which slices are missing, each with the step that was due. */
export function gapsIn(runs: Run[]): { run: Run; usualMm: number }[] {
  const before = lastingBefore(runs);
  const after = lastingBefore(runs.toReversed()).reverse();
  const steps = runs.flatMap((run) => Array<number>(run.count).fill(run.mm));
  const shortStep = quantile(steps, SHORT_STEP_QUANTILE, 'down');

  return runs.flatMap((run, index) => {
    const neighbours = [runs[index - 1], runs[index + 1]].filter((other) => other !== undefined);
    if (neighbours.length === 0) return [];
    const finer = neighbours.find((other) => skipsNumbers(run, other));
    if (finer) return [{ run, usualMm: finer.mm }];
    const beside = Math.max(...neighbours.map((other) => other.mm));
    if (lasts(run)) {
      const thinnedOut = neighbours.length === 2 && neighbours.every((other) => isThinnedOut(run, other));
      return thinnedOut ? [{ run, usualMm: beside }] : [];
    }
    // Gaps side by side hide each other from their neighbours, so the steps further out count too.
    const around = Math.max(before[index]!, after[index]!) || shortStep;
    const usualMm = [around, beside].find((mm) => dwarfs(run.mm, mm));
    return usualMm === undefined ? [] : [{ run, usualMm }];
  });
}

/** Each move from one position to the next, and how far it is from the line that most of them follow. */
export function movesOf(slices: Placed[]): { to: Placed; move: Vector; sidewaysMm: number; jumps: boolean }[] {
  const moves = pairsOf(slices).map(([from, to]) => ({
    to,
    move: subtract(to.position, from.position),
    mm: to.at - from.at,
  }));
  const perMm = (axis: 0 | 1 | 2): number =>
    median(
      moves.map(({ move, mm }) => move[axis] / mm),
      'down',
    );
  const line: Vector = [perMm(0), perMm(1), perMm(2)];
  return moves.map(({ to, move, mm }) => {
    const sidewaysMm = length(subtract(move, scale(line, mm)));
    return { to, move, sidewaysMm, jumps: sidewaysMm > SIDEWAYS_MM };
  });
}
