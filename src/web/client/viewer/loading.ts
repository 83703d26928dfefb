import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Grid, Images } from '../../../app/view/types.js';
import { messageOf, request } from '../api.js';
import type { Picture, Volume } from './space.js';

const CACHE_BYTES = 128 * 2 ** 20;
/** Slices fetched ahead on each side. */
const REACH = 24;
/** Few, so that the slice in view never queues behind many others. */
const LANES = 3;

/** Fetches the wanted slice, then its neighbours, and forgets the farthest. */
class SliceCache {
  readonly pictures = new Map<number, Picture>();
  readonly failures = new Map<number, string>();
  readonly leaving = new AbortController();
  private readonly underWay = new Set<number>();
  private wanted = 0;

  constructor(
    private readonly source: string,
    private readonly images: Images,
    private readonly onChange: () => void,
  ) {}

  want(index: number): void {
    this.wanted = index;
    const { rows, columns } = this.images.frames[index]!;
    const room = Math.max(3, Math.floor(CACHE_BYTES / (2 * rows * columns)));
    for (const far of this.byDistance().slice(room)) this.pictures.delete(far);
    const reach = this.pictures.size > 0 ? Math.min(REACH, (room - 1) >> 1) : 0;
    for (let n = 0; n <= 2 * reach && this.underWay.size < LANES; n++) {
      const next = index + (n % 2 ? (n + 1) / 2 : -n / 2);
      const isKnown = this.pictures.has(next) || this.failures.has(next) || this.underWay.has(next);
      if (!isKnown && this.images.frames[next]) void this.fetch(next);
    }
  }

  byDistance(from = this.wanted): number[] {
    return [...this.pictures.keys()].sort((a, b) => Math.abs(a - from) - Math.abs(b - from));
  }

  retry(): void {
    this.failures.clear();
    this.want(this.wanted);
    this.onChange();
  }

  private async fetch(index: number): Promise<void> {
    const { signal } = this.leaving;
    this.underWay.add(index);
    try {
      const response = await request(`${this.source}/images/${index}?version=${this.images.version}`, { signal });
      this.pictures.set(index, { ...this.images.frames[index]!, values: new Int16Array(await response.arrayBuffer()) });
    } catch (error) {
      this.failures.set(index, messageOf(error));
    }
    this.underWay.delete(index);
    if (signal.aborted) return;
    if (index === this.wanted || !this.pictures.has(this.wanted)) this.onChange();
    this.want(this.wanted);
  }
}

export interface Loading {
  error?: string;
  retry: () => void;
}

/** Until the slice arrives, the nearest one at hand stands in, and `shown` says which. */
export function useSlice(
  source: string,
  images: Images,
  index: number,
): Loading & { picture?: Picture; shown: number } {
  const [, setRound] = useState(0);
  const cache = useMemo(() => new SliceCache(source, images, () => setRound((n) => n + 1)), [source, images]);
  useEffect(() => () => cache.leaving.abort(), [cache]);
  useMemo(() => cache.want(index), [cache, index]);
  const error = cache.failures.get(index);
  const shown = error ? index : (cache.byDistance(index)[0] ?? index);
  return { picture: cache.pictures.get(shown), shown, error, retry: () => cache.retry() };
}

export function useVolume(source: string, { version }: Images, isWanted: boolean): Loading & { volume?: Volume } {
  const [state, setState] = useState<{ volume?: Volume; error?: string }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    if (!isWanted) return;
    const leaving = new AbortController();
    setState({});
    request(`${source}/volume?version=${version}`, { signal: leaving.signal })
      .then(async (response) => {
        const grid = JSON.parse(response.headers.get('X-Grid')!) as Grid;
        setState({ volume: { ...grid, values: new Int16Array(await response.arrayBuffer()) } });
      })
      .catch((error: unknown) => leaving.signal.aborted || setState({ error: messageOf(error) }));
    return () => leaving.abort();
  }, [source, version, isWanted, round]);
  return { ...state, retry: () => setRound(round + 1) };
}
