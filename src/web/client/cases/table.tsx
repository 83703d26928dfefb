import type { JSX } from 'preact';
import type { CaseEntry } from '../../contract.js';
import { counted } from '../ui/words.js';

function SeriesLink({ series }: { series: CaseEntry['series'][number] }): JSX.Element {
  return (
    <a href={`#/series/${encodeURIComponent(series.folder)}`}>
      <code>{series.folder}</code>
      <span>
        {series.description} {series.class?.stage === 'postop' && <span class="badge">postop</span>}
      </span>
      <span class="muted">{series.date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')}</span>
      <span class="muted">{counted(series.slices, 'slice')}</span>
    </a>
  );
}

const COLUMNS = { id: 'SCase', ipp: 'IPP', initials: 'Initials', side: 'Side', date: 'Series, by latest scan' };

export interface Sorting {
  sort: string;
  descending: boolean;
}

interface Props extends Sorting {
  cases: CaseEntry[];
  selected: string[];
  onSelect: (ids: string[], isSelected: boolean) => void;
  onSort: (sorting: Sorting) => void;
}

export function CaseTable({ cases, selected, sort, descending, onSelect, onSort }: Props): JSX.Element {
  const tick = (name: string, ids: string[]): JSX.Element => (
    <input
      type="checkbox"
      aria-label={`Select ${name}`}
      checked={ids.every((id) => selected.includes(id))}
      onChange={(event) => onSelect(ids, event.currentTarget.checked)}
    />
  );
  return (
    <table>
      <thead>
        <tr>
          <th>
            {tick(
              'all that are shown',
              cases.map(({ id }) => id),
            )}
          </th>
          {Object.entries(COLUMNS).map(([key, title]) => (
            <th aria-sort={sort === key ? (descending ? 'descending' : 'ascending') : undefined}>
              <button onClick={() => onSort({ sort: key, descending: sort === key && !descending })}>
                {title} {sort === key && (descending ? '▾' : '▴')}
              </button>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {cases.map(({ id, ipp, initials, side, path, series }) => (
          <tr key={id}>
            <td>{tick(id, [id])}</td>
            <td title={path}>
              <a href={`#/case/${id}`}>
                <b>{id}</b>
              </a>
            </td>
            <td>{ipp}</td>
            <td>{initials}</td>
            <td>{side}</td>
            <td class="cases-series">
              {series.map((one) => (
                <SeriesLink key={one.folder} series={one} />
              ))}
              {series.length === 0 && <span class="muted">No series</span>}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
