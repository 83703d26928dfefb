import type { JSX } from 'preact';
import { MAX_ZOOM } from './fit.js';

interface Props {
  zoom: number;
  isMeasuring: boolean;
  isListing: boolean;
  /** By so many steps; outwards if negative. */
  onZoom: (steps: number) => void;
  onFit: () => void;
  onMeasuring: (isMeasuring: boolean) => void;
  onListing: (isListing: boolean) => void;
}

const HINT = 'Ctrl and the wheel zoom. Drag with Shift or the right button to pan.';

/** The buttons in the corner of the large pane. */
export function PaneTools({ zoom, isMeasuring, isListing, onZoom, onFit, onMeasuring, onListing }: Props): JSX.Element {
  return (
    <div class="pane-tools">
      <button aria-label="Zoom out" title={HINT} disabled={zoom === 1} onClick={() => onZoom(-1)}>
        −
      </button>
      <button aria-label="Show the whole image" title="Show the whole image (0)" onClick={onFit}>
        {`${zoom.toFixed(1)}×`}
      </button>
      <button aria-label="Zoom in" title={HINT} disabled={zoom === MAX_ZOOM} onClick={() => onZoom(1)}>
        +
      </button>
      <button class="wide" title="Drag to measure" aria-pressed={isMeasuring} onClick={() => onMeasuring(!isMeasuring)}>
        Ruler <kbd>d</kbd>
      </button>
      <button class="wide" aria-pressed={isListing} onClick={() => onListing(!isListing)}>
        Attributes <kbd>h</kbd>
      </button>
    </div>
  );
}
