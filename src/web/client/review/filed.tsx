import type { JSX } from 'preact';
import type { Amended, FiledSeries } from '../../contract.js';
import { post } from '../api.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { Problem, When } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { Viewer } from '../viewer/viewer.js';
import { Evidence, PatientCases } from './context.js';
import { Form, useDraft } from './form.js';
import { plainReason } from './words.js';

function Amendment({ series, reload }: { series: FiledSeries; reload: () => void }): JSX.Element {
  const { folder, case: scase } = series;
  const draft = useDraft(`/series/${folder}/outlook`);
  const action = useAction();
  const isChanged = Object.keys(draft.choices).length > 0;
  const own = scase.series.find((one) => one.folder === folder);
  const amend = (): void =>
    action.run(async () => {
      const amended = await post<Amended>(`/series/${folder}/amend`, draft.choices);
      toast([`Amended to ${amended.case} label ${amended.label}.`, ...amended.notices].join(' '));
      if (amended.folder !== folder) return location.replace(`#/series/${amended.folder}`);
      draft.setChoices({});
      reload();
    });
  useKeys({ Escape: () => go('cases') });
  return (
    <aside>
      <div class="sections">
        <section>
          <h1>{folder}</h1>
          <p class="muted">{[`IPP ${scase.ipp}`, own?.date, `${own?.slices} images`].filter(Boolean).join(' · ')}</p>
        </section>
        <Form draft={draft} cases={series.cases} note={series.note} />
        {series.findings && <Evidence findings={series.findings} />}
        <PatientCases cases={series.cases} />
      </div>
      <footer>
        <Problem text={action.error && plainReason(action.error)} />
        <div class="row">
          <button
            class="primary grow"
            disabled={!isChanged || !!draft.forecast?.problem || action.busy}
            onClick={amend}
          >
            {action.busy ? 'Working' : 'Amend'}
          </button>
          <button disabled={!isChanged} onClick={() => draft.setChoices({})}>
            Reset
          </button>
        </div>
      </footer>
    </aside>
  );
}

export function FiledScreen({ folder }: { folder: string }): JSX.Element {
  const loaded = useApi<FiledSeries>(`/series/${folder}`);
  return (
    <When loaded={loaded}>
      {(series) => (
        <div class="review">
          <Viewer source={`/series/${folder}`} findings={series.findings} />
          <Amendment series={series} reload={loaded.reload} />
        </div>
      )}
    </When>
  );
}
