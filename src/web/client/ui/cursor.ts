// The row of a list that keys act on. It is marked with `data-current`.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** This much of a row has to show before a key decides on it. */
const SEEN_SHARE = 0.6;

const currentRow = (): Element | null => document.querySelector('[data-current]');

function isInView(row: Element): boolean {
  const [own, frame] = [row.getBoundingClientRect(), document.querySelector('main')!.getBoundingClientRect()];
  const shown = Math.min(own.bottom, frame.bottom) - Math.max(own.top, frame.top);
  return shown >= SEEN_SHARE * Math.min(own.height, frame.height);
}

export interface Cursor<Row> {
  current: Row | undefined;
  keys: Record<string, () => void>;
  /** A key's handler. On a row that is out of view, the key only brings it back. One that is held down acts once. */
  onSeen: (act: (row: Row) => void) => (event: KeyboardEvent) => void;
}

/** When its row goes, the cursor takes the next one that is left, or else the last. */
export function useCursor<Row>(rows: Row[], idOf: (row: Row) => string): Cursor<Row> {
  const ids = rows.map(idOf);
  const [, redraw] = useState({});
  const last = useRef({ id: '', following: [] as string[] });
  const { id, following } = last.current;
  const kept = [id, ...following].find((each) => ids.includes(each));
  const index = kept !== undefined ? ids.indexOf(kept) : id ? ids.length - 1 : 0;
  const moveTo = (to: number): void => void (last.current = { id: ids[to] ?? '', following: ids.slice(to + 1) });
  moveTo(index);
  const showRow = (): void => currentRow()?.scrollIntoView({ block: 'nearest' });
  useLayoutEffect(showRow, [ids[index]]);

  const step = (by: number) => (): void => {
    if (rows[index + by]) moveTo(index + by);
    showRow();
    redraw({});
  };
  return {
    current: rows[index],
    keys: { j: step(1), ArrowDown: step(1), k: step(-1), ArrowUp: step(-1) },
    onSeen: (act) => (event) => {
      const row = currentRow();
      if (!row || event.repeat) return;
      if (isInView(row)) act(rows[index]!);
      else showRow();
    },
  };
}
