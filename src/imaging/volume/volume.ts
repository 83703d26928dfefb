import type { Vector } from '../../dicom/geometry.js';

/** The value of a voxel that was not imaged: beyond the stack, or outside the reconstruction circle. */
export const OUTSIDE = -32_768;

/** Hounsfield values on a cubic grid along the patient's axes. x runs fastest. */
export class Volume {
  readonly values: Int16Array;

  constructor(
    readonly size: Vector,
    /** The centre of the first voxel, in patient millimetres. */
    readonly origin: Vector,
    readonly voxelMm: number,
  ) {
    this.values = new Int16Array(size[0] * size[1] * size[2]).fill(OUTSIDE);
  }

  /** The voxel nearest to a point, or -1 beyond the grid. */
  indexAt(x: number, y: number, z: number): number {
    const { size, origin, voxelMm } = this;
    const i = (x - origin[0]) / voxelMm + 0.5;
    const j = (y - origin[1]) / voxelMm + 0.5;
    const k = (z - origin[2]) / voxelMm + 0.5;
    if (i < 0 || j < 0 || k < 0 || i >= size[0] || j >= size[1] || k >= size[2]) return -1;
    return (i | 0) + size[0] * ((j | 0) + size[1] * (k | 0));
  }

  /** One axial level, in place. */
  layer(k: number): Int16Array {
    const area = this.size[0] * this.size[1];
    return this.values.subarray(k * area, (k + 1) * area);
  }

  pointOf(index: number): Vector {
    const { size, origin, voxelMm } = this;
    const row = Math.floor(index / size[0]);
    return [
      origin[0] + (index % size[0]) * voxelMm,
      origin[1] + (row % size[1]) * voxelMm,
      origin[2] + Math.floor(row / size[1]) * voxelMm,
    ];
  }

  indicesIn([x, y, z]: Vector, radiusMm: number): number[] {
    const reach = Math.floor(radiusMm / this.voxelMm) * this.voxelMm;
    const indices: number[] = [];
    for (let w = -reach; w <= radiusMm; w += this.voxelMm) {
      for (let v = -reach; v <= radiusMm; v += this.voxelMm) {
        for (let u = -reach; u <= radiusMm; u += this.voxelMm) {
          const at = u * u + v * v + w * w <= radiusMm ** 2 ? this.indexAt(x + u, y + v, z + w) : -1;
          if (at >= 0) indices.push(at);
        }
      }
    }
    return indices;
  }

  millilitresOf(voxels: number): number {
    return (voxels * this.voxelMm ** 3) / 1000;
  }

  /** A copy of the cube that reaches so far from a point. */
  around(centre: Vector, reachMm: number): Volume {
    const count = 2 * Math.ceil(reachMm / this.voxelMm) + 1;
    const corner = centre.map((mm) => mm - ((count - 1) / 2) * this.voxelMm) as Vector;
    const cube = new Volume([count, count, count], corner, this.voxelMm);
    for (let k = 0, at = 0; k < count; k++) {
      for (let j = 0; j < count; j++) {
        const [y, z] = [corner[1] + j * this.voxelMm, corner[2] + k * this.voxelMm];
        for (let i = 0; i < count; i++) cube.values[at++] = this.nearest(corner[0] + i * this.voxelMm, y, z);
      }
    }
    return cube;
  }

  nearest(x: number, y: number, z: number): number {
    const index = this.indexAt(x, y, z);
    return index < 0 ? OUTSIDE : this.values[index]!;
  }

  /** Trilinear, but the nearest voxel's value at the edge of what was imaged. */
  sample(x: number, y: number, z: number): number {
    const { size, origin, voxelMm, values } = this;
    const fx = (x - origin[0]) / voxelMm;
    const fy = (y - origin[1]) / voxelMm;
    const fz = (z - origin[2]) / voxelMm;
    if (fx < 0 || fy < 0 || fz < 0 || fx >= size[0] - 1 || fy >= size[1] - 1 || fz >= size[2] - 1) {
      return this.nearest(x, y, z);
    }
    const row = size[0];
    const layer = row * size[1];
    const at = (fx | 0) + row * (fy | 0) + layer * (fz | 0);
    const u = fx - (fx | 0);
    const v = fy - (fy | 0);
    const w = fz - (fz | 0);
    let sum = 0;
    for (let corner = 0; corner < 4; corner++) {
      const first = at + (corner & 1 ? row : 0) + (corner & 2 ? layer : 0);
      const a = values[first]!;
      const b = values[first + 1]!;
      if (a === OUTSIDE || b === OUTSIDE) return this.nearest(x, y, z);
      sum += (a + (b - a) * u) * (corner & 1 ? v : 1 - v) * (corner & 2 ? w : 1 - w);
    }
    return sum;
  }
}
