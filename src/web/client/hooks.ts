import { useEffect, useRef, useState } from 'preact/hooks';
import { get, messageOf } from './api.js';

const LIVE_MS = 1000;

export interface Loaded<T> {
  data: T | undefined;
  error: string | null;
  reload: () => void;
}

/** Loads a route, unless it is null. With `live`, it is loaded again every second while the tab is in view. */
export function useApi<T>(path: string | null, { live = false, keep = false } = {}): Loaded<T> {
  const [state, setState] = useState<{ path: string | null; data?: T; error: string | null }>({ path, error: null });
  const [round, setRound] = useState(0);
  useEffect(() => {
    if (path === null) return;
    const leaving = new AbortController();
    let timer: number | undefined;
    let last = '';
    const load = async (): Promise<void> => {
      try {
        const data = document.hidden && last ? undefined : await get<T>(path, leaving.signal);
        if (data !== undefined && JSON.stringify(data) !== last) setState({ path, data, error: null });
        last = data === undefined ? last : JSON.stringify(data);
      } catch (error) {
        last = '';
        if (!leaving.signal.aborted)
          setState((before) => ({
            path,
            data: before.path === path ? before.data : undefined,
            error: messageOf(error),
          }));
      }
      if (live && !leaving.signal.aborted) timer = window.setTimeout(() => void load(), LIVE_MS);
    };
    void load();
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, [path, live, round]);
  const isCurrent = keep || state.path === path;
  return {
    data: isCurrent ? state.data : undefined,
    error: isCurrent ? state.error : null,
    reload: () => setRound((n) => n + 1),
  };
}

export interface Action {
  busy: boolean;
  error: string | null;
  /** Does nothing while an earlier run is under way. */
  run: (work: () => Promise<unknown>) => void;
}

export function useAction(): Action {
  const [state, setState] = useState({ busy: false, error: null as string | null });
  const running = useRef(false);
  const run = (work: () => Promise<unknown>): void => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true, error: null });
    void work()
      .then(() => null, messageOf)
      .then((error) => {
        running.current = false;
        setState({ busy: false, error });
      });
  };
  return { ...state, run };
}

/** Shortcuts by `event.key`. They rest while someone types or a dialog is open, and leave Enter to a focused control. */
export function useKeys(keys: Record<string, (event: KeyboardEvent) => void>): void {
  const latest = useRef(keys);
  latest.current = keys;
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const busy =
        event.key === 'Enter'
          ? 'input, select, textarea, button, a, summary'
          : 'input:not([type=range], [type=radio], [type=checkbox]), select, textarea';
      const isTaken = (event.target as Element).closest(busy) ?? document.querySelector('dialog[open]');
      const act = latest.current[event.key];
      if (!act || isTaken || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
      event.preventDefault();
      act(event);
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** The parts of the address after `#/`. */
export function useRoute(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const listener = (): void => setHash(location.hash);
    addEventListener('hashchange', listener);
    return () => removeEventListener('hashchange', listener);
  }, []);
  return hash.replace(/^#\/?/, '').split('/').map(decoded);
}

export function go(route: string): void {
  location.hash = `#/${route}`;
}
