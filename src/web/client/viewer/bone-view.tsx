import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Findings } from '../../contract.js';
import { messageOf, request } from '../api.js';
import { Empty, Loading, Problem } from '../ui/states.js';
import type { BoneScene, Mark } from './bone-scene.js';
import './bone-view.css';

interface Props {
  /** `/review/ID` or `/series/FOLDER`. */
  source: string;
  findings?: Findings | null;
}

type State = 'loading' | 'shown' | 'empty' | 'no-webgl' | { error: string };

const STEP = Math.PI / 12;
const RADIANS_PER_PIXEL = 0.01;
const KEYS: Record<string, (scene: BoneScene) => void> = {
  ArrowLeft: (scene) => scene.turn(-STEP, 0),
  ArrowRight: (scene) => scene.turn(STEP, 0),
  ArrowUp: (scene) => scene.turn(0, -STEP),
  ArrowDown: (scene) => scene.turn(0, STEP),
  '+': (scene) => scene.zoom(1.2),
  '-': (scene) => scene.zoom(1 / 1.2),
  Home: (scene) => scene.reset(),
};

/** A direction that points nearly at the viewer, or away, has no side to be marked on. */
function Marks({ marks }: { marks: Mark[] }): JSX.Element[] {
  return marks
    .filter(({ place }) => Math.abs(place.z) < 0.9)
    .map(({ letter, place: { x, y } }) => {
      const reach = 46 / Math.hypot(x, y);
      const inset = 0.8 + 0.2 * Math.hypot(x, y) ** 4;
      return (
        <b
          key={letter}
          class="bone-mark"
          style={{ left: `${50 + x * reach * inset}%`, top: `${50 - y * reach * inset}%` }}
        >
          {letter}
        </b>
      );
    });
}

function Bones({ source, findings, onRetry }: Props & { onRetry: () => void }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const scene = useRef<BoneScene | null>(null);
  const [state, setState] = useState<State>('loading');
  const [marks, setMarks] = useState<Mark[]>([]);

  useEffect(() => {
    const leaving = new AbortController();
    async function load(): Promise<State> {
      const context = canvas.current!.getContext('webgl2');
      if (!context) return 'no-webgl';
      const [{ showBones }, bytes] = await Promise.all([
        import('./bone-scene.js'),
        request(`${source}/surface`, { signal: leaving.signal }).then((response) => response.arrayBuffer()),
      ]);
      leaving.signal.throwIfAborted();
      if (new Uint32Array(bytes, 0, 1)[0] === 0) return 'empty';
      scene.current = showBones(context, bytes, findings?.shoulders.heads ?? [], setMarks);
      return 'shown';
    }
    load().then(setState, (error) => leaving.signal.aborted || setState({ error: messageOf(error) }));
    return () => {
      leaving.abort();
      scene.current?.dispose();
    };
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    const act = KEYS[event.key];
    if (!act || !scene.current || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act(scene.current);
  }

  return (
    <div class="bone-view">
      <canvas
        ref={canvas}
        hidden={state !== 'shown'}
        tabIndex={0}
        aria-label="Bones in 3D"
        title="Drag or use the arrow keys to turn. Double-click or press Home for the front."
        onKeyDown={onKeyDown}
        onDblClick={() => scene.current?.reset()}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          scene.current?.turn(event.movementX * RADIANS_PER_PIXEL, event.movementY * RADIANS_PER_PIXEL);
        }}
        onWheel={(event) => {
          event.preventDefault();
          scene.current?.zoom(1.1 ** -Math.sign(event.deltaY));
        }}
      />
      <Marks marks={marks} />
      {state === 'loading' && <Loading />}
      {state === 'empty' && <Empty title="No bone">Nothing in this series is as dense as bone.</Empty>}
      {state === 'no-webgl' && (
        <Empty title="No 3D view">
          This browser has no WebGL 2. Turn on its graphics acceleration, or use the slices.
        </Empty>
      )}
      {typeof state === 'object' && (
        <div class="state">
          <Problem text={state.error} />
          <button onClick={onRetry}>Try again</button>
        </div>
      )}
    </div>
  );
}

/** Fills its parent. Each series gets a canvas of its own, because a released context cannot be used again. */
export function BoneView(props: Props): JSX.Element {
  const [round, setRound] = useState(0);
  return <Bones key={`${round}${props.source}`} {...props} onRetry={() => setRound(round + 1)} />;
}
