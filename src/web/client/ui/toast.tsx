import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../api.js';
import { useKeys } from '../hooks.js';
import { forPage } from './words.js';

export interface Notice {
  text: string;
  links?: { title: string; href: string }[];
  /** Takes the decision back, and gives the notice of that. */
  undo?: () => Promise<Notice>;
}

const [SHOWN_MS, WITH_UNDO_MS] = [6000, 20_000];
let show: (notice: Notice | null) => void = () => undefined;

/** Says what was done, across a change of screen. */
export const toast = (notice: string | Notice): void => show(typeof notice === 'string' ? { text: notice } : notice);

export function Toast(): JSX.Element {
  const [notice, setNotice] = useState<Notice | null>(null);
  const [isHeld, setHeld] = useState(false);
  show = setNotice;
  useEffect(() => {
    if (isHeld) return;
    const timer = setTimeout(() => setNotice(null), notice?.links || notice?.undo ? WITH_UNDO_MS : SHOWN_MS);
    return () => clearTimeout(timer);
  }, [notice, isHeld]);
  const undo = (): void => {
    if (!notice?.undo) return;
    setNotice({ text: 'Taking it back.' });
    notice.undo().then(setNotice, (error: unknown) => setNotice({ text: messageOf(error), links: [] }));
  };
  useKeys({ z: undo });
  return (
    <div
      class="toast"
      role="status"
      hidden={!notice}
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
    >
      <span>{forPage(notice?.text ?? '')}</span>
      {notice?.links?.map(({ title, href }) => (
        <a href={href}>{title}</a>
      ))}
      {notice?.undo && (
        <button onClick={undo}>
          Undo <kbd>Z</kbd>
        </button>
      )}
    </div>
  );
}
