import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const SHOWN_MS = 6000;
let show: (text: string) => void = () => undefined;

/** Says what was done, across a change of screen. */
export const toast = (text: string): void => show(text);

export function Toast(): JSX.Element {
  const [text, setText] = useState('');
  show = setText;
  useEffect(() => {
    const timer = setTimeout(() => setText(''), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <div class="toast" role="status" hidden={!text}>
      {text}
    </div>
  );
}
