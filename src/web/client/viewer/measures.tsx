// The figures that lie over a picture. They are elements, so that moving the pointer paints no pixels again.
import type { JSX } from 'preact';
import type { Vector } from '../../../app/view/types.js';
import { OUTSIDE } from './contrast.js';
import type { Fit, Pair } from './fit.js';
import { isInBand, type Band } from './gaps.js';
import './measures.css';

export type Line = [Vector, Vector];

/** The scale bar takes at most this share of its pane's width. */
const BAR_SHARE = 0.25;
/** A ruler's label keeps this far from the pane's edges. */
const LABEL_MARGIN_PX = 32;

const mm = (value: number): string => `${Number(value.toFixed(2))} mm`;

export function Ruler({ fit, line: [from, to] }: { fit: Fit; line: Line }): JSX.Element {
  const [[x1, y1], [x2, y2]] = [fit.onScreen(from), fit.onScreen(to)];
  const length = Math.hypot(x2 - x1, y2 - y1) / fit.perMm;
  const within = (at: number, size: number): number => Math.max(LABEL_MARGIN_PX, Math.min(size - LABEL_MARGIN_PX, at));
  return (
    <svg class="ruler">
      <line {...{ x1, y1, x2, y2 }} />
      <circle cx={x1} cy={y1} r={2.5} />
      <circle cx={x2} cy={y2} r={2.5} />
      <text x={within(x2, fit.width)} y={within(y2 + (y2 > y1 ? 20 : -10), fit.height)}>
        {`${length.toFixed(1)} ${fit.picture.plane ? 'mm' : 'pixels'}`}
      </text>
    </svg>
  );
}

/** The longest bar of 1, 2 or 5 times a power of ten that fits. */
export function ScaleBar({ perMm, width }: { perMm: number; width: number }): JSX.Element {
  const room = (width * BAR_SHARE) / perMm;
  const power = 10 ** Math.floor(Math.log10(room));
  const length = power * ([5, 2].find((times) => times * power <= room) ?? 1);
  return (
    <span class="scale-bar" style={{ width: `${length * perMm}px` }}>
      {mm(length)}
    </span>
  );
}

function valueWords(fit: Fit, hover: Pair, bands: Band[]): string | null {
  const { isHounsfield, isReformat, valueStep } = fit.picture;
  const point = fit.inPatient(...hover);
  const value = fit.valueAt(point);
  if (value === undefined) return null;
  if (isReformat && bands.some((band) => isInBand(point, band))) return 'Gap: not imaged';
  if (value === OUTSIDE) return 'Not imaged';
  const figure = `${isReformat ? '≈ ' : ''}${Number((value * valueStep).toPrecision(6))}`;
  return isHounsfield ? `${figure} HU` : `Value ${figure}`;
}

/** The value under the pointer, and the slice's thickness and position. */
export function Readout({ fit, hover, bands }: { fit: Fit; hover: Pair | null; bands: Band[] }): JSX.Element {
  const { positionMm, thicknessMm } = fit.picture;
  const value = hover && valueWords(fit, hover, bands);
  return (
    <div class="readout">
      {value && <span class="value">{value}</span>}
      {!!thicknessMm && <span>{`${mm(thicknessMm)} thick`}</span>}
      {positionMm !== null && <span>{`at ${mm(positionMm)}`}</span>}
    </div>
  );
}
