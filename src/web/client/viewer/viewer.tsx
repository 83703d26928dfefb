import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Images, Vector } from '../../../app/view/types.js';
import type { Findings } from '../../contract.js';
import { useApi, useKeys } from '../hooks.js';
import { Empty, When } from '../ui/states.js';
import { AttributeList } from './attributes.js';
import { BoneView } from './bone-view.js';
import { fittedTo, PRESETS, type Contrast } from './contrast.js';
import { WHOLE, zoomed, type View } from './fit.js';
import { bandsOf } from './gaps.js';
import { markersOf } from './paint.js';
import { SliceView } from './slice-view.js';
import type { Axis } from './space.js';
import { PaneTools } from './pane-tools.js';
import { useTracks } from './tracks.js';
import './viewer.css';

interface Props {
  /** `/review/:id` or `/series/:folder`. */
  source: string;
  findings: Findings | null;
}

type Pane = Axis | 3;
const PANES: Pane[] = [2, 1, 0, 3];
const NAMES = ['Sagittal', 'Coronal', 'Axial', '3D'] as const;
const WINDOWS: Contrast[] = Object.values(PRESETS);
const ZOOM_STEP = 1.5;

function Panes({ source, findings, images }: Props & { images: Images }): JSX.Element {
  const isHounsfield = images.frames.every((frame) => frame.isHounsfield);
  const markers = useMemo(() => markersOf(findings, isHounsfield), [findings, isHounsfield]);
  const { own, trackOf, hasBegun, point, goTo } = useTracks(source, images, markers[0]?.centre);
  const [large, setLarge] = useState<Pane>(own);
  const [chosen, setContrast] = useState<Contrast | null>(null);
  const [isMarked, setMarked] = useState(true);
  const [views, setViews] = useState<Partial<Record<Pane, View>>>({});
  const [isMeasuring, setMeasuring] = useState(false);
  const [isListing, setListing] = useState(false);
  const bands = useMemo(() => bandsOf(images), [images]);
  const { picture, shown } = trackOf(own);
  const fitted = useMemo(() => (picture?.isHounsfield === false ? fittedTo(picture.values) : PRESETS.Bone), [picture]);
  const contrast = chosen ?? fitted;
  const panes = images.isVolume ? PANES : [own];

  const viewOf = (pane: Pane): View => views[pane] ?? WHOLE;
  const setView = (pane: Pane, view: View): void => setViews((others) => ({ ...others, [pane]: view }));
  const zoom = (steps: number): void =>
    setViews((others) => ({ ...others, [large]: zoomed(others[large] ?? WHOLE, ZOOM_STEP ** steps) }));
  // In a zoomed pane the place could lie out of sight.
  const show = (place: Vector): void => {
    setViews({});
    goTo(place);
  };
  const goToNextGap = (): void => {
    const { from } = images.gaps.find((gap) => gap.from > trackOf(own).index) ?? images.gaps[0]!;
    trackOf(own).go(from);
  };

  const step = (by: number) => (event: KeyboardEvent) => {
    const focused = (event.target as Element).closest<HTMLElement>('.slices')?.parentElement?.dataset.pane;
    const pane = focused ? (Number(focused) as Pane) : large;
    const track = trackOf(pane === 3 ? own : pane);
    track.go(track.index + by);
  };
  useKeys({
    ...{ ArrowUp: step(-1), ArrowDown: step(1), PageUp: step(-10), PageDown: step(10) },
    ...Object.fromEntries(panes.map((pane, n) => [n + 1, () => setLarge(pane)])),
    w: () => setContrast(WINDOWS[(WINDOWS.indexOf(contrast) + 1) % WINDOWS.length]!),
    f: () => setMarked(!isMarked),
    ...{ '+': () => zoom(1), '=': () => zoom(1), '-': () => zoom(-1), 0: () => setViews({}) },
    d: () => setMeasuring(!isMeasuring),
    h: () => setListing(!isListing),
  });

  return (
    <>
      <div class="row tools">
        {Object.entries(PRESETS).map(([name, preset]) => (
          <button aria-pressed={contrast === preset} onClick={() => setContrast(preset)}>
            {name}
          </button>
        ))}
        <kbd title="Next window">w</kbd>
        <span
          class="muted grow"
          title="Drag on an image to change the window"
        >{`W ${contrast.width} · L ${contrast.level}`}</span>
        {!isHounsfield && images.isVolume && <span class="badge warn">Not Hounsfield values</span>}
        {images.leftOut > 0 && (
          <span class="badge warn">{`${images.leftOut} not shown: colour, no pixels or unreadable`}</span>
        )}
        {markers
          .filter(({ shape }, n) => images.isVolume && !(shape === 'rod' && markers[n - 1]?.shape === 'rod'))
          .map(({ shape, label, centre }) => (
            <button class="quiet" title="Go there" onClick={() => show(centre)}>
              {shape === 'rod' ? 'Rods' : label}
            </button>
          ))}
        {bands.length > 0 && (
          <button class="quiet" title="Go to the slice before the next gap" onClick={goToNextGap}>
            {bands.length > 1 ? `${bands.length} gaps` : 'Gap'}
          </button>
        )}
        {markers.length > 0 && (
          <button aria-pressed={isMarked} onClick={() => setMarked(!isMarked)}>
            Findings <kbd>f</kbd>
          </button>
        )}
      </div>
      <div class="stage">
        <div class={images.isVolume && !isListing ? 'panes' : 'panes single'}>
          {panes.map((pane, n) => (
            <section
              key={pane}
              class={pane === large ? 'pane large' : 'pane'}
              data-pane={pane}
              aria-label={images.isVolume ? NAMES[pane] : 'Images'}
            >
              {pane === 3 ? (
                hasBegun && <BoneView source={source} findings={findings} />
              ) : (
                <SliceView
                  name={images.isVolume ? NAMES[pane] : 'Single'}
                  track={trackOf(pane)}
                  contrast={contrast}
                  markers={isMarked ? markers : undefined}
                  cross={images.isVolume && isMarked ? point : null}
                  onContrast={setContrast}
                  onPoint={goTo}
                  view={viewOf(pane)}
                  bands={bands}
                  isMeasuring={isMeasuring}
                  onView={(view) => setView(pane, view)}
                />
              )}
              {images.isVolume && (
                <button class="quiet pane-name" aria-label={`Enlarge ${NAMES[pane]}`} onClick={() => setLarge(pane)}>
                  {NAMES[pane]} <kbd>{n + 1}</kbd>
                </button>
              )}
              {pane === large && pane !== 3 && (
                <PaneTools
                  zoom={viewOf(pane).zoom}
                  {...{ isMeasuring, isListing }}
                  onZoom={zoom}
                  onFit={() => setViews({})}
                  onMeasuring={setMeasuring}
                  onListing={setListing}
                />
              )}
            </section>
          ))}
        </div>
        {isListing && (
          <AttributeList source={source} version={images.version} index={shown} onClose={() => setListing(false)} />
        )}
      </div>
    </>
  );
}

export function Viewer({ source, findings }: Props): JSX.Element {
  const loaded = useApi<Images>(`${source}/images`);
  return (
    <div class="viewer">
      <When loaded={loaded}>
        {(images) =>
          images.frames.length > 0 ? (
            <Panes key={images.version} source={source} findings={findings} images={images} />
          ) : (
            <Empty title="No image to show">
              The objects of this series are in colour, have no pixels or cannot be read.
            </Empty>
          )
        }
      </When>
    </div>
  );
}
