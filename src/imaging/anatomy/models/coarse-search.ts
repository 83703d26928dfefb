// Tries a model in every orientation, at places all over the bones. Most tries are given up after a few landmarks.
import { length, subtract, type Vector } from '../../../dicom/geometry.js';
import { Matter, type BoneMap } from '../../volume/bone-map.js';
import type { Model, Range } from './model.js';
import { along, axesOf, type Pose } from './pose.js';
import { marksOf } from './score.js';

/** Of the volume's voxels, in one cell of the search's grid. */
const STRIDE = 2;
/** No landmark lies further than this from its anchor, so that no try leaves the grid. */
const MARGIN_MM = 130;

const SLACK_MM = 2.5;
/** A try is given up once it has lost this share of the most that the model can score. */
const MAX_LOSS = 0.45;
/** It is given up sooner where the first landmarks, which lie near the anchor, already fail by this much. */
const [EARLY_LOSS, LOSS_PER_LANDMARK] = [1.6, 0.22];
/** What a landmark that was not imaged loses, as a share of its worth. */
const UNKNOWN_LOSS = 0.22;

export interface Start {
  pose: Pose;
  loss: number;
}

const steps = ([from, to]: Range, step: number): number[] => {
  const count = Math.max(1, Math.round((to - from) / step));
  return Array.from({ length: count }, (_, n) => from + ((n + 0.5) * (to - from)) / count);
};

function turnsOf({ limits, coarseDegrees }: Model, side: Pose['side']): Omit<Pose, 'origin'>[] {
  return steps(limits.upward, coarseDegrees).flatMap((upward) =>
    // Near the poles, yaw and tilt turn about nearly the same axis.
    steps(limits.yaw, coarseDegrees / Math.max(0.2, Math.cos((upward * Math.PI) / 180))).flatMap((yaw) =>
      steps(limits.tilt, coarseDegrees).map((tilt) => ({ side, yaw, upward, tilt, size: 1, bend: 0 })),
    ),
  );
}

export class CoarseSearch {
  /** Places in or on bone, about 7 mm apart. */
  readonly seeds: Vector[] = [];
  private readonly cells: Uint8Array;
  private readonly size: Vector;
  private readonly origin: Vector;
  private readonly cellMm: number;

  constructor(private readonly map: BoneMap) {
    const { volume, matter } = map;
    this.cellMm = STRIDE * volume.voxelMm;
    const margin = Math.ceil(MARGIN_MM / this.cellMm);
    const inner = volume.size.map((count) => Math.ceil(count / STRIDE)) as Vector;
    this.size = inner.map((count) => count + 2 * margin) as Vector;
    this.origin = volume.origin.map((mm) => mm - margin * this.cellMm) as Vector;
    this.cells = new Uint8Array(this.size[0] * this.size[1] * this.size[2]).fill(Matter.NotImaged);
    for (let k = 0; k < inner[2]; k++) {
      for (let j = 0; j < inner[1]; j++) {
        const from = STRIDE * volume.size[0] * (j + volume.size[1] * k);
        const to = margin + this.size[0] * (j + margin + this.size[1] * (k + margin));
        for (let i = 0; i < inner[0]; i++) {
          const kind = (this.cells[to + i] = matter[from + STRIDE * i]!);
          const isOnLattice = (i & 1) === (j & 1) && (j & 1) === (k & 1);
          if (isOnLattice && (kind <= 1 || kind === Matter.Metal)) this.seeds.push(volume.pointOf(from + STRIDE * i));
        }
      }
    }
  }

  /** The best orientation at each seed that has a passable one, best first. */
  startsOf(model: Model, side: Pose['side'], seeds: Vector[]): Start[] {
    const marks = marksOf(model, this.map.volume.voxelMm, SLACK_MM);
    const [bone, soft] = [marks.bone, marks.soft].map(({ score, possible }, n) => {
      const worth = n === 0 ? 1 : model.softWeight;
      return score.map((mark, kind) => (possible[kind] ? worth - mark : UNKNOWN_LOSS * worth));
    }) as [Float32Array, Float32Array];
    const { bone: inBone, soft: inSoft } = model.outline ?? model;
    const landmarks = [
      ...inBone.map((point) => ({ point, losses: bone })),
      ...inSoft.map((point) => ({ point, losses: soft })),
    ]
      .map(({ point, losses }) => ({ point: subtract(point, model.anchor), losses }))
      .sort((a, b) => length(a.point) - length(b.point));
    const losses = Float32Array.from(landmarks.flatMap((landmark) => [...landmark.losses]));
    const turns = turnsOf(model, side);
    const offsets = new Int32Array(turns.length * landmarks.length);
    turns.forEach((turn, t) => {
      const axes = axesOf(turn);
      landmarks.forEach(({ point }, n) => (offsets[t * landmarks.length + n] = this.offsetOf(along(axes, point))));
    });

    const limit = MAX_LOSS * (inBone.length + model.softWeight * inSoft.length);
    return seeds
      .flatMap((seed) => {
        const [best, loss] = bestTurn(this.cells, this.offsetOf(subtract(seed, this.origin)), offsets, losses, limit);
        const turn = turns[best];
        return turn ? [{ loss, pose: { ...turn, origin: subtract(seed, along(axesOf(turn), model.anchor)) } }] : [];
      })
      .sort((a, b) => a.loss - b.loss);
  }

  private offsetOf([x, y, z]: Vector): number {
    const { size, cellMm } = this;
    return Math.round(x / cellMm) + size[0] * (Math.round(y / cellMm) + size[1] * Math.round(z / cellMm));
  }
}

/** `offsets` has a row of landmarks for each turn, and `losses` a row of kinds of matter for each landmark. */
function bestTurn(
  cells: Uint8Array,
  at: number,
  offsets: Int32Array,
  losses: Float32Array,
  limit: number,
): [turn: number, loss: number] {
  const kinds = Matter.NotImaged + 1;
  const count = losses.length / kinds;
  let best = -1;
  for (let first = 0; first < offsets.length; first += count) {
    let loss = 0;
    let n = 0;
    for (let early = EARLY_LOSS; n < count && loss < limit && loss < early; n++, early += LOSS_PER_LANDMARK) {
      loss += losses[n * kinds + cells[at + offsets[first + n]!]!]!;
    }
    if (n < count || loss >= limit) continue;
    best = first / count;
    limit = loss;
  }
  return [best, limit];
}
