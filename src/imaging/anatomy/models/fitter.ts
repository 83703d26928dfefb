import { add, distance, scale, type Vector } from '../../../dicom/geometry.js';
import type { BoneMap } from '../../volume/bone-map.js';
import { CoarseSearch } from './coarse-search.js';
import type { Fit, Model, Range } from './model.js';
import { axesOf, type Pose } from './pose.js';
import { scorerOf } from './score.js';

/** Starts that are refined, on each side of the body. A whole body has more places that look right at first. */
const [FEWEST_STARTS, SEEDS_PER_START] = [20, 1200];
/** So that one good place does not take all the starts. */
const [SAME_PLACE_MM, STARTS_PER_PLACE] = [14, 3];
const SIZES = [0.9, 1.12];
const STRIDES_MM = [4, 2, 3, 1];
const [DEGREES_PER_MM, SIZE_PER_MM, BEND_DEGREES] = [1.5, 1 / 60, 15];

function neighboursOf(pose: Pose, { limits }: Model, strideMm: number): Pose[] {
  const poses: Pose[] = [];
  const axes = axesOf(pose);
  for (const by of [-strideMm, strideMm]) {
    for (const [key, [from, to]] of Object.entries(limits) as [keyof typeof limits, Range][]) {
      const value = pose[key] + by * (key === 'size' ? SIZE_PER_MM : DEGREES_PER_MM);
      // An angle that may take any value wraps around.
      if ((value >= from && value <= to) || to - from >= 360) poses.push({ ...pose, [key]: value });
    }
    for (const axis of axes) poses.push({ ...pose, origin: add(pose.origin, scale(axis, by)) });
  }
  return poses;
}

const better = (a: Fit, b: Fit): Fit => (b.merit > a.merit ? b : a);

function refined(start: Pose, model: Model, scoreOf: (pose: Pose) => Fit): Fit {
  let best = scoreOf(start);
  for (const strideMm of STRIDES_MM) {
    const [straight, bent] = model.limits.bend ?? [0, -1];
    for (let bend = straight; bend <= bent; bend += BEND_DEGREES) best = better(best, scoreOf({ ...best.pose, bend }));
    for (let before: Fit | undefined; before !== best;) {
      before = best;
      best = neighboursOf(best.pose, model, strideMm).map(scoreOf).reduce(better, best);
    }
  }
  return best;
}

/** Finds where models fit one image. */
export class Fitter {
  private readonly search: CoarseSearch;

  constructor(readonly map: BoneMap) {
    this.search = new CoarseSearch(map);
  }

  /** The fits of a left and a right model whose anchor lies at a place that passes the test, best first. */
  fits(model: Model, isWorthTrying: (seed: Vector) => boolean = () => true): Fit[] {
    const seeds = this.search.seeds.filter(isWorthTrying);
    const scoreOf = scorerOf(this.map, model);
    return (['left', 'right'] as const)
      .flatMap((side) => {
        const starts: Pose[] = [];
        for (const { pose } of this.search.startsOf(model, side, seeds)) {
          if (starts.length >= FEWEST_STARTS + seeds.length / SEEDS_PER_START) break;
          const near = starts.filter(({ origin }) => distance(origin, pose.origin) < SAME_PLACE_MM);
          if (near.length < STARTS_PER_PLACE) starts.push(pose);
        }
        const fits = starts.map((start) => refined(start, model, scoreOf)).sort((a, b) => b.merit - a.merit);
        // Small steps seldom lead from one size to another, since the place has to change with it.
        const resized = fits
          .slice(0, 2)
          .flatMap(({ pose }) => SIZES.map((size) => refined({ ...pose, size }, model, scoreOf)));
        return [...fits, ...resized];
      })
      .sort((a, b) => b.merit - a.merit);
  }
}
