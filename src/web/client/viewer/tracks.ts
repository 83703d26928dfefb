import { useMemo, useRef, useState } from 'preact/hooks';
import type { Images, Vector } from '../../../app/view/types.js';
import { useSlice, useVolume } from './loading.js';
import type { Track } from './slice-view.js';
import {
  axisOf,
  centreOf,
  clamp,
  depthOf,
  levelOf,
  moved,
  nearestFrame,
  normalOf,
  reformat,
  type Axis,
} from './space.js';

export interface Tracks {
  /** The pane that shows the images themselves. The others are cut from the volume. */
  own: Axis;
  trackOf: (axis: Axis) => Track;
  /** The first image has arrived or failed, so that heavier work may begin. */
  hasBegun: boolean;
  /** Where the panes meet. */
  point: Vector;
  goTo: (point: Vector) => void;
}

export function useTracks(source: string, images: Images, start: Vector | undefined): Tracks {
  const { frames, isVolume } = images;
  const placeAt = (point: Vector): { index: number; point: Vector } => ({ index: nearestFrame(frames, point), point });
  const middle = frames[frames.length >> 1]!;
  const [{ index, point }, setPlace] = useState(() =>
    isVolume ? placeAt(start ?? centreOf(middle, middle.plane!)) : { index: 0, point: [0, 0, 0] as Vector },
  );
  const slice = useSlice(source, images, index);
  const begun = useRef(false);
  begun.current ||= !!(slice.picture ?? slice.error);
  const { volume, ...loading } = useVolume(source, images, isVolume && begun.current);
  const own = isVolume ? axisOf(normalOf(middle.plane!)) : 2;
  const goTo = (next: Vector): void => setPlace(placeAt(next));

  const goToFrame = (wanted: number): void => {
    const next = clamp(wanted, frames.length);
    const { plane } = frames[next]!;
    setPlace({ index: next, point: plane ? moved(point, normalOf(plane), -depthOf(point, plane)) : point });
  };

  const useCut = (axis: Axis): Track => {
    const level = volume ? levelOf(volume, axis, point) : 0;
    const picture = useMemo(
      () => (volume && axis !== own ? reformat(volume, axis, level, middle) : undefined),
      [volume, level],
    );
    const count = volume?.size[axis] ?? 0;
    const go = (next: number): void =>
      volume && goTo(point.with(axis, volume.origin[axis] + clamp(next, count) * volume.voxelMm) as Vector);
    return { ...loading, picture, index: level, shown: level, count, go };
  };
  const cuts = [useCut(0), useCut(1), useCut(2)] as const;

  const trackOf = (axis: Axis): Track =>
    axis === own ? { ...slice, index, count: frames.length, go: goToFrame } : cuts[axis];
  return { own, trackOf, hasBegun: begun.current, point, goTo };
}
