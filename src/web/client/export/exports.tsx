import type { JSX } from 'preact';
import type { PageExport } from '../../contract.js';
import { useApi } from '../hooks.js';
import { ErrandHead } from '../ui/errand.js';
import { Empty, When } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { counted, forPage } from '../ui/words.js';

function Outcome({ id, series }: { id: string; series: NonNullable<PageExport['result']>['series'] }): JSX.Element {
  const refused = series.filter(({ error }) => error).length;
  return (
    <>
      <div class="row">
        {refused < series.length && (
          <a class="button" href={`/api/exports/${id}/download`} download>
            Download
          </a>
        )}
        {refused > 0 && <span class="bad">{`${counted(refused, 'series')} could not be exported.`}</span>}
      </div>
      <table>
        <Headings titles={['Series', 'Exported as', 'Remarks']} />
        {series.map(({ folder, path, warning, error }) => (
          <tr>
            <td>{folder}</td>
            <td>{path?.split('/').at(-1) ?? 'not exported'}</td>
            <td class={error ? 'bad' : 'warn'}>{forPage(error ?? warning ?? '')}</td>
          </tr>
        ))}
      </table>
    </>
  );
}

export function ExportsScreen(): JSX.Element {
  const loaded = useApi<PageExport[]>('/exports', { live: true });
  return (
    <div class="page">
      <h1>Exports</h1>
      <When loaded={loaded}>
        {(all) =>
          all.length === 0 ? (
            <Empty title="No export is waiting">
              Tick some cases under Cases, and choose Export. An export is kept for an hour.
            </Empty>
          ) : (
            all.map((errand) => (
              <article class="panel" key={errand.id}>
                <ErrandHead kind="exports" errand={errand} onDropped={loaded.reload} />
                {errand.result && <Outcome id={errand.id} series={errand.result.series} />}
              </article>
            ))
          )
        }
      </When>
    </div>
  );
}
