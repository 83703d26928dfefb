// An adult on a CT table, in patient millimetres. The origin is on the midline, level with the humeral heads.
import { chest, trunk } from './chest.js';
import { arm, armBones, armpit, clavicle, girdle, prosthesis, scapula } from './limb.js';
import { Hounsfield, onBothSides, onSide, shelled, tissue, type Part, type Side } from './part.js';
import { block, tube, type Shape } from './shapes.js';

export interface BodyOptions {
  prosthesis?: Side;
  /** Calibration rods behind this shoulder. */
  rods?: Side;
}

const FAT_MM = 9;
const BACK_Y = 119;
const PAD_MM = 28;
const ROD_HOUNSFIELD = [60, 120, 180, 240];

const table = (top: number): Part => shelled(250, 2, -920, [block([-240, top, -700], [240, top + 40, 300])]);

function rods(): Part[] {
  const rodAt = (x: number): Shape[] => tube([x, 133, -200, 8], [x, 133, 90, 8]);
  return [
    tissue(-40, block([30, BACK_Y, -215], [160, BACK_Y + PAD_MM, 105])),
    ...ROD_HOUNSFIELD.map((hounsfield, index) => tissue(hounsfield, ...rodAt(50 + index * 30))),
  ];
}

export function body(options: BodyOptions = {}): Part[] {
  const layer = (hounsfield: number, depth: number): Part[] => [
    tissue(hounsfield, trunk(depth)),
    ...onBothSides(tissue(hounsfield, ...girdle(depth), ...arm(depth))),
  ];
  return [
    table(options.rods ? BACK_Y + PAD_MM : BACK_Y),
    ...layer(Hounsfield.Fat, 0),
    ...layer(Hounsfield.Muscle, FAT_MM),
    ...onBothSides(armpit()),
    ...chest(),
    ...onBothSides(...armBones(), ...scapula(), clavicle()),
    ...(options.prosthesis ? onSide(options.prosthesis, [prosthesis()]) : []),
    ...(options.rods ? onSide(options.rods, rods()) : []),
  ];
}

/** An arm that rests on the table away from the trunk, as for a scan of the elbow. */
export function armAlone(side: Side): Part[] {
  const flesh = [tissue(Hounsfield.Fat, ...arm(0)), tissue(Hounsfield.Muscle, ...arm(FAT_MM - 3))];
  return [table(60), ...onSide(side, [...flesh, ...armBones()])];
}
