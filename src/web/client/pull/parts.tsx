import type { JSX } from 'preact';
import type { Ask } from '../../../app/pull/control.js';

export function askWords({ wish, dates, studyUid }: Ask): string {
  const span =
    dates &&
    (dates.from === dates.to ? dates.from : `${dates.from}..${dates.to}`.replace(/0000-01-01|9999-12-31/g, ''));
  return [wish.side, wish.group && `group ${wish.group}`, span, studyUid && 'one study', wish.note]
    .filter(Boolean)
    .join(' · ');
}

export const FiledLinks = ({ folders }: { folders: string[] }): JSX.Element => (
  <>
    {folders.map((folder) => (
      <a href={`#/series/${encodeURIComponent(folder)}`}>{folder}</a>
    ))}
  </>
);
