import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CaseDetails } from '../../contract.js';
import { ExportDialog } from '../export/dialog.js';
import { go, useApi, useKeys } from '../hooks.js';
import { historyOf } from '../review/words.js';
import { When } from '../ui/states.js';
import { Card } from './card.js';
import { RemoveDialog } from './remove.js';

export function CaseScreen({ id }: { id: string }): JSX.Element {
  const loaded = useApi<CaseDetails>(`/cases/${encodeURIComponent(id)}`);
  const [asking, setAsking] = useState<'export' | 'remove' | null>(null);
  const close = (): void => setAsking(null);
  useKeys({ Escape: () => go('cases') });
  return (
    <div class="page">
      <When loaded={loaded}>
        {(scase) => (
          <>
            <div class="row">
              <h1>{scase.id}</h1>
              <span class="muted grow">{`IPP ${scase.ipp} · ${scase.initials} · ${scase.side}`}</span>
              <button disabled={scase.series.length === 0} onClick={() => setAsking('export')}>
                Export
              </button>
              <button class="danger" onClick={() => setAsking('remove')}>
                Remove
              </button>
            </div>
            <div class="cards">
              {scase.series.map((series) => (
                <Card key={series.folder} scase={scase} series={series}>
                  <span class="muted">{historyOf(series)}</span>
                </Card>
              ))}
            </div>
            <section class="panel">
              <h3>Folder</h3>
              <code>{scase.folder}</code>
              <h3>Readme</h3>
              <code class="readme">{scase.readme ?? 'It has none.'}</code>
            </section>
            {asking === 'export' && <ExportDialog names={[scase.id]} onCancel={close} />}
            {asking === 'remove' && <RemoveDialog kind="cases" name={scase.id} onCancel={close} />}
          </>
        )}
      </When>
    </div>
  );
}
