// What the wheel and the pointer do in a pane of slices.
import { useRef, useState } from 'preact/hooks';
import type { Vector } from '../../../app/view/types.js';
import { dragged, type Contrast } from './contrast.js';
import type { Fit, Pair, View } from './fit.js';
import type { Line } from './measures.js';

interface Pane {
  fit: Fit | undefined;
  contrast: Contrast;
  onScroll: (slices: number) => void;
  onContrast: (contrast: Contrast) => void;
  onView: (view: View) => void;
  onPoint: (point: Vector) => void;
  /** With it, dragging measures instead of setting the window. */
  onRuler?: (line: Line) => void;
}

interface Gestures {
  /** Where the pointer is over the canvas. */
  hover: Pair | null;
  onWheel: (event: WheelEvent) => void;
  /** For the canvas. */
  handlers: Record<`onPointer${'Down' | 'Move' | 'Up' | 'Leave'}`, (event: PointerEvent) => void> &
    Record<'onLostPointerCapture' | 'onContextMenu', (event: Event) => void>;
}

/** How things stood when a button went down. */
interface Press {
  at: Pair;
  fit: Fit;
  contrast: Contrast;
  pans: boolean;
  isDrag: boolean;
}

const DRAG_PX = 4;
/** A wheel's notch is at least this, and moves one slice. A touchpad sends less at a time. */
const NOTCH_PX = 30;
const NOTCH_ZOOM = 1.25;

/** The canvas begins at the corner of whichever element listens. */
function placeOf({ currentTarget, clientX, clientY }: MouseEvent): Pair {
  const { left, top } = (currentTarget as Element).getBoundingClientRect();
  return [clientX - left, clientY - top];
}

export function useGestures({ fit, contrast, onScroll, onContrast, onView, onPoint, onRuler }: Pane): Gestures {
  const press = useRef<Press | null>(null);
  const rolled = useRef(0);
  const [hover, setHover] = useState<Pair | null>(null);

  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const px = (event.deltaY || event.deltaX) * (event.deltaMode ? NOTCH_PX : 1);
    // A pinch on a touchpad comes as the wheel with Ctrl.
    if (event.ctrlKey || event.metaKey) {
      const notches = Math.max(-1, Math.min(1, px / NOTCH_PX));
      if (fit) onView(fit.zoomedAt(...placeOf(event), NOTCH_ZOOM ** -notches));
      return;
    }
    rolled.current += px;
    if (Math.abs(rolled.current) < NOTCH_PX) return;
    onScroll(Math.sign(rolled.current) * (event.shiftKey ? 10 : 1));
    rolled.current = 0;
  };
  const onPointerDown = (event: PointerEvent): void => {
    if (!fit) return;
    // The middle button would start the browser's own scrolling.
    if (event.button === 1) event.preventDefault();
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    press.current = { at: placeOf(event), fit, contrast, pans: event.button !== 0 || event.shiftKey, isDrag: false };
  };
  const onPointerMove = (event: PointerEvent): void => {
    const [at, start] = [placeOf(event), press.current];
    setHover(at);
    if (!start || !fit) return;
    const [right, down] = [at[0] - start.at[0], at[1] - start.at[1]];
    start.isDrag ||= Math.hypot(right, down) > DRAG_PX;
    if (!start.isDrag) return;
    if (start.pans) onView(start.fit.draggedBy(right, down));
    else if (onRuler) onRuler([start.fit.inPatient(...start.at), fit.inPatient(...at)]);
    else onContrast(dragged(start.contrast, right, down));
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (fit && press.current && !press.current.isDrag && !press.current.pans) onPoint(fit.inPatient(...placeOf(event)));
  };

  const handlers: Gestures['handlers'] = {
    onPointerDown,
    onPointerMove,
    onPointerUp,
    onPointerLeave: () => setHover(null),
    onLostPointerCapture: () => (press.current = null),
    onContextMenu: (event) => event.preventDefault(),
  };
  return { hover, onWheel, handlers };
}
