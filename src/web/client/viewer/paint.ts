import type { Vector } from '../../../app/view/types.js';
import type { Findings } from '../../contract.js';
import { shade, type Contrast } from './contrast.js';
import type { Fit } from './fit.js';
import { depthOf } from './space.js';

export interface Marker {
  centre: Vector;
  radiusMm: number;
  label: string;
  colour: string;
  /** A head is a ball, a rod runs from head to foot, and what is drawn lies flat on a slice. */
  shape: 'ball' | 'rod' | 'flat';
}

/** A rod's length is not known, so it is drawn only near the level of its centre. */
const ROD_REACH_MM = 40;
/** A label would lie under the pane's name and its upper mark. */
const TOP_MARGIN_PX = 44;

/** What is drawn comes first, since it holds the series. Then the heads, whole ones before the others. */
export function markersOf(findings: Findings | null, isHounsfield = true): Marker[] {
  const heads = (findings?.shoulders.heads ?? []).toSorted((a, b) => Number(b.complete) - Number(a.complete));
  const places = findings?.anatomy.drawn?.places ?? [];
  return [
    ...places.map(({ centre, radiusMm }, n): Marker => {
      const label = places.length > 1 ? `Drawn ${n + 1}` : 'Drawn';
      return { centre, radiusMm, label, colour: '#ff5f78', shape: 'flat' };
    }),
    ...heads.map(({ centre, radiusMm, side, complete, metal }): Marker => {
      const name = `${side === 'left' ? 'Left' : 'Right'} ${metal === 'prosthesis' ? metal : 'head'}`;
      const label = [name, metal === 'hardware' && metal, !complete && 'cut off'].filter(Boolean).join(', ');
      return { centre, radiusMm, label, colour: complete ? '#5fd39a' : '#f0b860', shape: 'ball' };
    }),
    ...(findings?.phantoms.rods ?? []).map(({ centre, diameterMm, meanHu }): Marker => {
      const label = isHounsfield ? `${Math.round(meanHu)} HU` : 'Rod';
      return { centre, radiusMm: diameterMm / 2, label, colour: '#6cb6f5', shape: 'rod' };
    }),
  ];
}

const sheet = document.createElement('canvas');

export function paintPicture(pen: CanvasRenderingContext2D, fit: Fit, contrast: Contrast): void {
  const { rows, columns, values } = fit.picture;
  const { rowDirection, columnDirection, spacing, position } = fit.plane;
  const image = new ImageData(columns, rows);
  shade(values, contrast, image);
  Object.assign(sheet, { width: columns, height: rows });
  sheet.getContext('2d', { willReadFrequently: true })!.putImageData(image, 0, 0);
  pen.save();
  pen.transform(
    ...fit.step(rowDirection, spacing[1]),
    ...fit.step(columnDirection, spacing[0]),
    ...fit.onScreen(position),
  );
  pen.drawImage(sheet, -0.5, -0.5);
  pen.restore();
}

export function paintMarkers(pen: CanvasRenderingContext2D, fit: Fit, markers: Marker[]): void {
  const isAcrossRods = Math.hypot(...fit.step([0, 0, 1])) < fit.perMm / 2;
  Object.assign(pen, { font: '12px system-ui, sans-serif', textAlign: 'center', lineJoin: 'round' });
  let rods = 0;
  for (const { centre, radiusMm, label, colour, shape } of markers) {
    const isRod = shape === 'rod';
    const depth = Math.abs(depthOf(centre, fit.plane));
    if (depth >= (isRod && isAcrossRods ? ROD_REACH_MM : radiusMm)) continue;
    const radius = (shape === 'ball' ? Math.sqrt(radiusMm ** 2 - depth ** 2) : radiusMm) * fit.perMm + 3;
    const [x, y] = fit.onScreen(centre);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.25 }).stroke();
    // Rods lie side by side, so their labels take turns below and above.
    const isBelow = (isRod && rods++ % 2 === 0) || y - radius < TOP_MARGIN_PX;
    const line = isBelow ? y + radius + 14 : y - radius - 6;
    const half = pen.measureText(label).width / 2 + 2;
    const middle = Math.max(half, Math.min(fit.width - half, x));
    Object.assign(pen, { strokeStyle: '#000', lineWidth: 3 }).strokeText(label, middle, line);
    Object.assign(pen, { fillStyle: colour }).fillText(label, middle, line);
  }
}

/** Where the other panes cut this one. */
export function paintCross(pen: CanvasRenderingContext2D, fit: Fit, point: Vector): void {
  const [x, y] = fit.onScreen(point);
  pen.fillStyle = '#6cb6f5aa';
  for (const from of [-14, 5]) {
    pen.fillRect(x + from, y - 0.5, 9, 1);
    pen.fillRect(x - 0.5, y + from, 1, 9);
  }
}
