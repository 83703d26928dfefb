import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Vector } from '../../../app/view/types.js';
import { Loading, Problem } from '../ui/states.js';
import { dragged, type Contrast } from './contrast.js';
import { Fit, paintCross, paintMarkers, paintPicture, type Marker } from './paint.js';
import { markOf, moved, screenAxesOf, type Picture } from './space.js';

/** The images of one pane, and the place among them. */
export interface Track {
  picture?: Picture;
  error?: string;
  retry: () => void;
  index: number;
  shown: number;
  count: number;
  go: (index: number) => void;
}

interface Props {
  name: string;
  track: Track;
  contrast: Contrast;
  markers?: Marker[];
  cross: Vector | null;
  onContrast: (contrast: Contrast) => void;
  onPoint: (point: Vector) => void;
}

const DRAG_PX = 4;
/** A wheel's notch is at least this, and moves one slice. A touchpad sends less at a time. */
const NOTCH_PX = 30;

function Marks({ axes }: { axes: [Vector, Vector] }): JSX.Element {
  const [left, top] = axes.map((axis) => moved([0, 0, 0], axis, -1)) as [Vector, Vector];
  const edges = Object.entries({ left, right: axes[0], top, bottom: axes[1] });
  return (
    <>
      {edges.map(([edge, direction]) => (
        <b class={`mark mark-${edge}`}>{markOf(direction)}</b>
      ))}
    </>
  );
}

export function SliceView({ name, track, contrast, markers, cross, onContrast, onPoint }: Props): JSX.Element {
  const { picture, error, index, shown, count } = track;
  const canvas = useRef<HTMLCanvasElement>(null);
  const press = useRef<{ x: number; y: number; from: Contrast; isDrag: boolean } | null>(null);
  const rolled = useRef(0);
  const [[width, height], setSize] = useState<[number, number]>([0, 0]);
  const fit = picture && new Fit(picture, width, height);

  useLayoutEffect(() => {
    const element = canvas.current!;
    const observer = new ResizeObserver(() => setSize([element.clientWidth, element.clientHeight]));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    const element = Object.assign(canvas.current!, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    if (!fit) return;
    const pen = element.getContext('2d', { willReadFrequently: true })!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    paintPicture(pen, fit, contrast);
    if (markers && fit.picture.plane) paintMarkers(pen, fit, markers);
    if (cross) paintCross(pen, fit, cross);
  }, [picture, contrast, markers, cross, width, height]);

  const onWheel = (event: WheelEvent): void => {
    if (event.ctrlKey) return;
    event.preventDefault();
    rolled.current += (event.deltaY || event.deltaX) * (event.deltaMode ? NOTCH_PX : 1);
    if (Math.abs(rolled.current) < NOTCH_PX) return;
    track.go(index + Math.sign(rolled.current) * (event.shiftKey ? 10 : 1));
    rolled.current = 0;
  };
  const onPointerDown = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    canvas.current!.setPointerCapture(event.pointerId);
    press.current = { x: event.clientX, y: event.clientY, from: contrast, isDrag: false };
  };
  const onPointerMove = (event: PointerEvent): void => {
    if (!press.current) return;
    const [right, down] = [event.clientX - press.current.x, event.clientY - press.current.y];
    press.current.isDrag ||= Math.hypot(right, down) > DRAG_PX;
    if (press.current.isDrag) onContrast(dragged(press.current.from, right, down));
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (press.current?.isDrag === false && fit && cross) onPoint(fit.inPatient(event.offsetX, event.offsetY));
  };

  return (
    <div class="slices" onWheel={onWheel}>
      <div class="picture">
        <canvas
          ref={canvas}
          role="img"
          aria-label={`${name} image`}
          {...{ onPointerDown, onPointerMove, onPointerUp }}
          onLostPointerCapture={() => (press.current = null)}
        />
        {picture?.plane && <Marks axes={screenAxesOf(picture.plane)} />}
        {picture && <span class="place">{`${shown + 1} / ${count}`}</span>}
        {!picture && !error && <Loading />}
        {error && (
          <div class="state">
            <Problem text={error} />
            <button onClick={track.retry}>Try again</button>
          </div>
        )}
      </div>
      <input
        type="range"
        aria-label={`${name} slice`}
        max={Math.max(0, count - 1)}
        value={index}
        disabled={count < 2}
        onInput={(event) => track.go(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}
