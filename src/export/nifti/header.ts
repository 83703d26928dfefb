import { cross, length, unit, type Vector } from '../../dicom/geometry.js';

/** In DICOM's patient coordinates. The three steps are left-handed, as they are once rows run upwards. */
export interface Placement {
  size: Vector;
  origin: Vector;
  steps: [Vector, Vector, Vector];
}

const [HEADER_BYTES, DATA_OFFSET] = [348, 352];
const [INT16, MILLIMETRES, SCANNER_SPACE, LEFT_HANDED] = [4, 2, 1, -1];

/** NIfTI's x grows to the right and its y to the front. */
const toRas = ([x, y, z]: Vector): Vector => [-x, -y, z];

/** b, c and d of the rotation that takes the x axis along `first` and the y axis along `second`. */
function quaternionOf(first: Vector, second: Vector): number[] {
  const [x, z] = [unit(first), unit(cross(first, second))];
  const y = cross(z, x);
  // Each row is the quaternion times four times one of its parts. The largest part loses the least precision.
  const rows = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const parts = rows.map((row, n) => row[n]!);
  const best = rows[parts.indexOf(Math.max(...parts))]!;
  const norm = Math.hypot(...best) * (best[0]! < 0 ? -1 : 1);
  return best.slice(1).map((part) => part / norm);
}

/** NIfTI-1, for 16-bit values that count steps of `slope`. Its only text is `description`. */
export function niftiHeader(placement: Placement, slope = 1, description = ''): Buffer {
  const [origin, steps] = [toRas(placement.origin), placement.steps.map(toRas)];
  const sform = origin.flatMap((mm, axis) => [...steps.map((step) => step[axis]!), mm]);
  const bytes = Buffer.alloc(DATA_OFFSET);
  const shorts = (at: number, values: number[]): void =>
    values.forEach((value, n) => bytes.writeInt16LE(value, at + 2 * n));
  const floats = (at: number, values: number[]): void =>
    values.forEach((value, n) => bytes.writeFloatLE(value, at + 4 * n));
  bytes.writeInt32LE(HEADER_BYTES, 0);
  shorts(40, [3, ...placement.size, 1, 1, 1, 1]); // dim
  shorts(70, [INT16, 16]); // datatype, bitpix
  floats(76, [LEFT_HANDED, ...steps.map(length)]); // pixdim
  floats(108, [DATA_OFFSET, slope, 0]); // vox_offset, scl_slope, scl_inter
  bytes[123] = MILLIMETRES; // xyzt_units
  bytes.write(description, 148, 79, 'ascii'); // descrip
  shorts(252, [SCANNER_SPACE, SCANNER_SPACE]); // qform_code, sform_code
  floats(256, [...quaternionOf(steps[0]!, steps[1]!), ...origin, ...sform]); // quatern, qoffset, srow
  bytes.write('n+1', 344, 'latin1');
  return bytes;
}
