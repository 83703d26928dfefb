// A reformat is interpolated across missing slices, where it would pass for anatomy unless it were marked.
import type { Images, Plane, Vector } from '../../../app/view/types.js';
import type { Fit } from './fit.js';
import { depthOf, normalOf } from './space.js';

/** The slab that missing slices would have filled, between two depths from a slice beside it. */
export interface Band {
  plane: Plane;
  low: number;
  high: number;
}

/** One missing slice of a long scan is thinner than a pixel of a small pane. */
const MIN_PX = 2;
/** A thinner band has no room for its name. */
const NAMED_FROM_PX = 12;
/** The name keeps to one side, by this share of the pane, to be clear of the anatomy. */
const NAME_ASIDE = 0.38;

export function bandsOf({ frames, gaps }: Images): Band[] {
  return gaps.map(({ from, to, usualMm }) => {
    const plane = frames[from]!.plane!;
    const depth = depthOf(frames[to]!.plane!.position, plane);
    return { plane, low: Math.min(0, depth) + usualMm / 2, high: Math.max(0, depth) - usualMm / 2 };
  });
}

export const isInBand = (point: Vector, { plane, low, high }: Band): boolean =>
  depthOf(point, plane) > low && depthOf(point, plane) < high;

/** Each band runs across the whole pane, at a slant if the slices are tilted. */
export function paintBands(pen: CanvasRenderingContext2D, fit: Fit, bands: Band[]): void {
  const [x, y, reach] = [fit.width / 2, fit.height / 2, fit.width + fit.height];
  for (const { plane, low, high } of bands) {
    const [right, down] = fit.step(normalOf(plane));
    const pxPerDepth = fit.perMm ** 2 / Math.hypot(right, down);
    const middle = ((low + high) / 2 - depthOf(fit.inPatient(x, y), plane)) * pxPerDepth;
    const thickness = Math.max(MIN_PX, (high - low) * pxPerDepth);
    pen.save();
    pen.translate(x, y);
    const angle = Math.atan2(down, right);
    pen.rotate(angle);
    Object.assign(pen, { fillStyle: '#f08c28a0' }).fillRect(middle - thickness / 2, -reach, thickness, 2 * reach);
    if (thickness >= NAMED_FROM_PX) {
      pen.translate(middle, -NAME_ASIDE * (Math.abs(down) > Math.abs(right) ? fit.width : fit.height));
      pen.rotate(-angle);
      const lettering = { font: '12px system-ui, sans-serif', textAlign: 'center', textBaseline: 'middle' };
      Object.assign(pen, lettering, { fillStyle: '#fff' }).fillText('Gap', 0, 0);
    }
    pen.restore();
  }
}
