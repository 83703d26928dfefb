import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Vector } from '../../../app/view/types.js';
import { Loading, Problem } from '../ui/states.js';
import type { Contrast } from './contrast.js';
import { Fit, type View } from './fit.js';
import { paintBands, type Band } from './gaps.js';
import { useGestures } from './gestures.js';
import { Readout, Ruler, ScaleBar, type Line } from './measures.js';
import { paintCross, paintMarkers, paintPicture, type Marker } from './paint.js';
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
  view: View;
  markers?: Marker[];
  bands: Band[];
  /** Dragging draws a ruler instead of setting the window. */
  isMeasuring: boolean;
  cross: Vector | null;
  onContrast: (contrast: Contrast) => void;
  onView: (view: View) => void;
  onPoint: (point: Vector) => void;
}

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

export function SliceView(props: Props): JSX.Element {
  const { name, track, contrast, view, markers, bands, cross, isMeasuring } = props;
  const { picture, error, index, shown, count } = track;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [[width, height], setSize] = useState<[number, number]>([0, 0]);
  const fit = picture && width > 0 && height > 0 ? new Fit(picture, width, height, view) : undefined;
  const [rulers, setRulers] = useState<Record<number, Line>>({});
  const ruler = isMeasuring ? rulers[shown] : undefined;
  useLayoutEffect(() => setRulers({}), [isMeasuring]);
  const { hover, onWheel, handlers } = useGestures({
    ...props,
    fit,
    onScroll: (by) => track.go(index + by),
    onPoint: (point) => cross && props.onPoint(point),
    onRuler: isMeasuring ? (line) => setRulers((others) => ({ ...others, [shown]: line })) : undefined,
  });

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
    if (fit.picture.isReformat) paintBands(pen, fit, bands);
    if (markers && fit.picture.plane) paintMarkers(pen, fit, markers);
    if (cross) paintCross(pen, fit, cross);
  }, [picture, contrast, view, bands, markers, cross, width, height]);

  return (
    <div class="slices" onWheel={onWheel}>
      <div class="picture">
        <canvas ref={canvas} role="img" aria-label={`${name} image`} {...handlers} />
        {fit && ruler && <Ruler fit={fit} line={ruler} />}
        {fit?.picture.plane && <ScaleBar perMm={fit.perMm} width={width} />}
        {fit && <Readout fit={fit} hover={hover} bands={bands} />}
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
