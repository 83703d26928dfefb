import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ReviewEntry, WaitingSeries } from '../../contract.js';
import { get } from '../api.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { inInboxOrder } from '../inbox/order.js';
import { Dialog } from '../ui/dialog.js';
import { Empty, Loading, Problem } from '../ui/states.js';
import { counted, forPage } from '../ui/words.js';
import { Viewer } from '../viewer/viewer.js';
import { Evidence, Identities, PatientCases } from './context.js';
import { acceptSeries, acceptStudy, discardSeries } from './decisions.js';
import { Form, Tick, useDraft } from './form.js';
import { titleOf } from './words.js';
import './review.css';

function Decision({ series, gone }: { series: WaitingSeries; gone: string | null }): JSX.Element {
  const { id, state, fileable } = series;
  const draft = useDraft(`/review/${id}/outlook`);
  const action = useAction();
  const [discarding, setDiscarding] = useState(false);
  const list = state === 'held' ? 'inbox' : 'aside';
  const waiting = async (): Promise<ReviewEntry[]> => inInboxOrder(await get<ReviewEntry[]>('/review'), state);

  const decide = (work: () => Promise<unknown>): void =>
    action.run(async () => {
      const index = (await waiting()).findIndex((entry) => entry.id === id);
      await work();
      const left = await waiting();
      const next = left[index] ?? left[0];
      if (location.hash === `#/review/${id}`) go(next && state === 'held' ? `review/${next.id}` : list);
    });
  const step = (by: number) => (): void =>
    void waiting().then(
      (all) => go(`review/${all[all.findIndex((entry) => entry.id === id) + by]?.id ?? id}`),
      () => undefined,
    );
  const canAccept = fileable && draft.forecast !== null && !draft.forecast.problem && !action.busy && !gone;
  const accept =
    (how: typeof acceptSeries) =>
    (event: Event): void => {
      // A key that is held down must not accept the next series too.
      if (canAccept && !(event as KeyboardEvent).repeat) decide(() => how(series, draft.choices));
    };
  const discard = (): void => {
    setDiscarding(false);
    decide(() => discardSeries(series));
  };
  useKeys({
    a: accept(acceptSeries),
    A: accept(acceptStudy),
    Delete: () => setDiscarding(true),
    j: step(1),
    k: step(-1),
    Escape: () => go(list),
  });

  return (
    <aside>
      <div class="columns">
        <div class="sections">
          <section>
            <h1>{titleOf(series)}</h1>
            <p class="muted">
              {[`IPP ${series.ipp || 'missing'}`, series.date, counted(series.slices, 'image')]
                .filter(Boolean)
                .join(' · ')}
            </p>
            <p class="reason">{forPage(series.reason)}</p>
          </section>
          {series.identities && <Identities identities={series.identities} />}
          {series.findings && <Evidence findings={series.findings} />}
        </div>
        <div class="sections">
          {series.causes.includes('version') && <Tick of="replace" draft={draft} />}
          {series.causes.includes('possible-map') && <Tick of="hounsfield" draft={draft} />}
          {fileable && <Form draft={draft} cases={series.cases} />}
          <PatientCases cases={series.cases} />
        </div>
      </div>
      <footer>
        <Problem text={action.busy ? null : (action.error ?? gone)} />
        <div class="row">
          <button class="primary grow" disabled={!canAccept} onClick={accept(acceptSeries)}>
            {action.busy ? 'Working' : 'Accept'} <kbd>A</kbd>
          </button>
          <button disabled={!canAccept || state !== 'held'} onClick={accept(acceptStudy)}>
            Whole study <kbd>⇧A</kbd>
          </button>
          <button class="danger" disabled={action.busy || !!gone} onClick={() => setDiscarding(true)}>
            Discard <kbd>Del</kbd>
          </button>
        </div>
      </footer>
      {discarding && (
        <Dialog
          title="Discard this series?"
          action="Discard"
          danger
          onConfirm={discard}
          onCancel={() => setDiscarding(false)}
        >
          <p>
            {counted(series.slices, 'image')} will leave the inbox. They can be restored only for as long as originals
            are kept.
          </p>
        </Dialog>
      )}
    </aside>
  );
}

export function ReviewScreen({ id }: { id: string }): JSX.Element {
  const { data: series, error } = useApi<WaitingSeries>(`/review/${id}`, { live: true });
  if (!series && !error) return <Loading />;
  if (!series) {
    return (
      <Empty title={forPage(error!)}>
        <a href="#/inbox">Back to the inbox</a>
      </Empty>
    );
  }
  return (
    <div class="review">
      <Viewer key={series.slices} source={`/review/${id}`} findings={series.findings} />
      <Decision series={series} gone={error} />
    </div>
  );
}
