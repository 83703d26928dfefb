import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { FiledSeries } from '../../contract.js';
import { RemoveDialog } from '../cases/remove.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { Dialog } from '../ui/dialog.js';
import { Problem, When } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { counted } from '../ui/words.js';
import { Viewer } from '../viewer/viewer.js';
import { Evidence, PatientCases } from './context.js';
import { amendSeries, confirmSeries, seriesPath, undoFilings } from './decisions.js';
import { Form, useDraft } from './form.js';
import { historyOf, isUnchecked } from './words.js';

function Amendment({ series, reload }: { series: FiledSeries; reload: () => void }): JSX.Element {
  const { folder, case: scase } = series;
  const draft = useDraft(`${seriesPath(folder)}/outlook`);
  const action = useAction();
  const [asking, setAsking] = useState<'undo' | 'remove' | null>(null);
  const isChanged = Object.keys(draft.choices).length > 0;
  const own = scase.series.find((one) => one.folder === folder)!;
  const canConfirm = isUnchecked(own) && !isChanged;
  const refresh = (): void => {
    draft.setChoices({});
    reload();
  };
  const amend = (): void =>
    action.run(async () => {
      if ((await amendSeries(series, draft.choices, refresh)).folder === folder) refresh();
    });
  const confirm = (): unknown => canConfirm && action.run(() => confirmSeries(scase, folder).then(reload));
  const undo = (): void => {
    setAsking(null);
    action.run(async () => {
      const notice = await undoFilings(scase.ipp, [folder]);
      toast(notice);
      location.replace(notice.links![0]!.href);
    });
  };
  useKeys({ Escape: () => go('cases'), y: confirm });
  return (
    <aside>
      <div class="columns">
        <div class="sections">
          <section>
            <h1>{folder}</h1>
            <p class="muted">
              {[`IPP ${scase.ipp}`, own.date, counted(own.slices, 'image')].filter(Boolean).join(' · ')}
            </p>
            <p class="muted">{historyOf(own)}</p>
          </section>
          {series.findings && <Evidence findings={series.findings} />}
        </div>
        <div class="sections">
          <Form draft={draft} cases={series.cases} note={series.note} />
          <PatientCases cases={series.cases} />
        </div>
      </div>
      <footer>
        <Problem text={action.error} />
        <div class="row">
          {canConfirm ? (
            <button class="primary grow" disabled={action.busy} onClick={confirm}>
              Confirm <kbd>Y</kbd>
            </button>
          ) : (
            <button
              class="primary grow"
              disabled={!isChanged || !!draft.forecast?.problem || action.busy}
              onClick={amend}
            >
              {action.busy ? 'Working' : 'Amend'}
            </button>
          )}
          <button disabled={!isChanged} onClick={() => draft.setChoices({})}>
            Reset
          </button>
          <button disabled={!own.filedAt || action.busy} onClick={() => setAsking('undo')}>
            Take back
          </button>
          <button class="danger" disabled={action.busy} onClick={() => setAsking('remove')}>
            Remove
          </button>
        </div>
      </footer>
      {asking === 'undo' && (
        <Dialog title="Take this filing back?" action="Take back" onConfirm={undo} onCancel={() => setAsking(null)}>
          <p>The series leaves the tree, and waits in the inbox again.</p>
        </Dialog>
      )}
      {asking === 'remove' && <RemoveDialog kind="series" name={folder} onCancel={() => setAsking(null)} />}
    </aside>
  );
}

export function FiledScreen({ folder }: { folder: string }): JSX.Element {
  const loaded = useApi<FiledSeries>(seriesPath(folder));
  return (
    <When loaded={loaded}>
      {(series) => (
        <div class="review">
          <Viewer source={seriesPath(folder)} findings={series.findings} />
          <Amendment series={series} reload={loaded.reload} />
        </div>
      )}
    </When>
  );
}
