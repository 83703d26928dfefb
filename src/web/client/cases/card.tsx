import type { ComponentChildren, JSX } from 'preact';
import type { CaseEntry } from '../../contract.js';
import { seriesPath } from '../review/decisions.js';
import { Picture } from '../ui/picture.js';
import { counted } from '../ui/words.js';

interface Props {
  scase: CaseEntry;
  series: CaseEntry['series'][number];
  isCurrent?: boolean;
  children: ComponentChildren;
}

/** A filed series with its picture. */
export function Card({ scase, series, isCurrent, children }: Props): JSX.Element {
  const { folder, label, description, date, slices } = series;
  return (
    <article class="card" aria-label={folder} data-current={isCurrent || undefined}>
      <a href={`#${seriesPath(folder)}`} aria-label={`Open ${folder}`}>
        <Picture source={seriesPath(folder)} version={slices} otherwise="No picture" />
      </a>
      <div class="row">
        <b class="badge">{`Label ${label}`}</b>
        <span>{`${description}, ${scase.side}`}</span>
        {series.class?.stage === 'postop' && <span class="badge warn">postop</span>}
      </div>
      <div class="row muted">
        <code>{folder}</code>
        {[date, counted(slices, 'slice')].filter(Boolean).join(' · ')}
      </div>
      <div class="row">{children}</div>
    </article>
  );
}
