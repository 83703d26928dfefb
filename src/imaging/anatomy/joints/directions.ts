import type { Vector } from '../../../dicom/geometry.js';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Unit vectors spread evenly over the sphere. */
export function directions(count: number): Vector[] {
  return Array.from({ length: count }, (_, n) => {
    const z = 1 - (2 * n + 1) / count;
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(n * GOLDEN_ANGLE), radius * Math.sin(n * GOLDEN_ANGLE), z];
  });
}
