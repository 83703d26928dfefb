// Where the humeral heads of the real scans lie, model-labelled from their slices.
import type { Vector } from '../../src/dicom/geometry.js';

export interface Head {
  side: 'left' | 'right';
  centre: Vector;
  /** From the head towards its glenoid. */
  facing: Vector;
  /** From the head down its shaft. */
  shaft: Vector;
}

const armsUp = (side: Head['side'], centre: Vector): Head => {
  const out = side === 'left' ? 1 : -1;
  return { side, centre, facing: [-0.5 * out, 0.65, -0.55], shaft: [0.55 * out, -0.35, 0.75] };
};

/** Only the shoulders that are beyond doubt complete. */
export const HEADS: Record<string, Head[]> = {
  'shoulder-left': [{ side: 'left', centre: [160, -23, -168], facing: [-0.75, 0.65, 0], shaft: [0.15, 0.1, -0.98] }],
  'chest-both-shoulders': [armsUp('left', [142, -205, -322]), armsUp('right', [-138, -209, -336])],
  'chest-lossy': [{ side: 'left', centre: [135, -262, 128], facing: [-0.75, 0.55, -0.35], shaft: [0.8, -0.25, 0.55] }],
};
