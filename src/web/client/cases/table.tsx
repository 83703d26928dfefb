import type { JSX } from 'preact';
import type { CaseEntry } from '../../contract.js';

function SeriesLink({ series }: { series: CaseEntry['series'][number] }): JSX.Element {
  return (
    <a href={`#/series/${encodeURIComponent(series.folder)}`}>
      <code>{series.folder}</code>
      <span>
        {series.description} {series.class?.stage === 'postop' && <span class="badge">postop</span>}
      </span>
      <span class="muted">{series.date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')}</span>
      <span class="muted">{series.slices} slices</span>
    </a>
  );
}

export function CaseTable({ cases }: { cases: CaseEntry[] }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          {['SCase', 'IPP', 'Initials', 'Side', 'Series'].map((title) => (
            <th>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {cases.map(({ id, ipp, initials, side, path, series }) => (
          <tr key={id}>
            <td title={path}>
              <b>{id}</b>
            </td>
            <td>{ipp}</td>
            <td>{initials}</td>
            <td>{side}</td>
            <td>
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
