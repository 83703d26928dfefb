import { clamp, mirrored, type Shape } from './shapes.js';

export type Side = 'left' | 'right';

/** Shapes fused into one organ. A body is a list of parts, in which later ones cover earlier ones. */
export interface Part {
  shapes: Shape[];
  hounsfieldAt(depthMm: number): number;
}

export const Hounsfield = {
  Air: -1000,
  Lung: -830,
  Fat: -100,
  Blood: 42,
  Muscle: 52,
  Liver: 60,
  Marrow: -20,
  Cartilage: 95,
  Spongy: 190,
  ThinCortex: 850,
  Cortex: 1500,
  /** The top of a 12-bit scale, where metal saturates. */
  Metal: 3071,
} as const;

export const tissue = (hounsfield: number, ...shapes: Shape[]): Part => ({ shapes, hounsfieldAt: () => hounsfield });

/** A shell around a core, with a millimetre of transition. */
export function shelled(shell: number, thicknessMm: number, core: number, shapes: Shape[]): Part {
  return { shapes, hounsfieldAt: (depth) => shell + (core - shell) * clamp(depth - thicknessMm + 0.5) };
}

export const spongyBone = (...shapes: Shape[]): Part => shelled(Hounsfield.ThinCortex, 1.8, Hounsfield.Spongy, shapes);

export const longBone = (cortexMm: number, ...shapes: Shape[]): Part =>
  shelled(Hounsfield.Cortex, cortexMm, Hounsfield.Marrow, shapes);

/** Paired parts are drawn on the patient's left, where x is positive. */
export const onSide = (side: Side, parts: Part[]): Part[] =>
  side === 'left' ? parts : parts.map((part) => ({ ...part, shapes: part.shapes.map(mirrored) }));

export const onBothSides = (...parts: Part[]): Part[] => [...parts, ...onSide('right', parts)];
