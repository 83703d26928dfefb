import type { JSX } from 'preact';
import type { ReviewEntry } from '../../contract.js';
import { go } from '../hooks.js';

const TABS = [
  ['held', 'Held', 'inbox'],
  ['set-aside', 'Set aside', 'aside'],
  ['discarded', 'Discarded', 'discarded'],
] as const;

export function InboxTabs({ state, entries }: { state: ReviewEntry['state']; entries?: ReviewEntry[] }): JSX.Element {
  return (
    <>
      {TABS.map(([own, title, route]) => (
        <button aria-pressed={state === own} onClick={() => go(route)}>
          {title} <span class="muted">{entries?.filter((entry) => entry.state === own).length || ''}</span>
        </button>
      ))}
    </>
  );
}
