import type { JSX } from 'preact';
import type { ReviewEntry } from '../../contract.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { acceptSeries, acceptStudy } from '../review/decisions.js';
import { proposalWords, titleOf } from '../review/words.js';
import { useCursor } from '../ui/cursor.js';
import { Picture } from '../ui/picture.js';
import { Empty, Problem, When } from '../ui/states.js';
import { counted, dayOf, forPage } from '../ui/words.js';
import { inInboxOrder } from './order.js';
import { InboxTabs } from './tabs.js';
import './inbox.css';

/** `expiry` is null for a set-aside series that waits for its study. */
function Series({
  entry,
  isCurrent,
  expiry,
}: {
  entry: ReviewEntry;
  isCurrent: boolean;
  expiry?: string | null;
}): JSX.Element {
  return (
    <a
      class={entry.findings ? 'series' : 'series single'}
      href={`#/review/${entry.id}`}
      data-current={isCurrent || undefined}
    >
      <Picture source={`/review/${entry.id}`} version={entry.slices} otherwise={entry.modality || 'No image'} />
      <div>
        <h2>
          {titleOf(entry)} <span class="muted">{counted(entry.slices, 'image')}</span>
        </h2>
        <p class={entry.state === 'held' ? 'warn' : 'muted'}>{forPage(entry.reason)}</p>
        {expiry !== undefined && (
          <p class="muted">
            {expiry ? `It is deleted on ${dayOf(expiry)}.` : 'It is kept until its study has been dealt with.'}
          </p>
        )}
        {entry.proposal && (
          <p class="row">
            <span class="muted">Proposal</span>
            {proposalWords(entry.proposal).map((word) => (
              <span class={word.endsWith('?') ? 'badge warn' : 'badge'}>{word}</span>
            ))}
          </p>
        )}
      </div>
    </a>
  );
}

export function Inbox({ state }: { state: 'held' | 'set-aside' }): JSX.Element {
  const loaded = useApi<ReviewEntry[]>('/review', { live: true });
  const action = useAction();
  const entries = inInboxOrder(loaded.data ?? [], state);
  const expiries = useApi<Record<string, string | null>>(state === 'held' ? null : `/expiries?of=${entries.length}`, {
    keep: true,
  });
  const { current, keys, onSeen } = useCursor(entries, ({ id }) => id);
  const decide = (work: () => Promise<unknown>): void => action.run(() => work().finally(loaded.reload));
  useKeys({
    ...keys,
    Enter: onSeen(({ id }) => go(`review/${id}`)),
    a: onSeen((entry) => entry.proposal && decide(() => acceptSeries(entry, {}))),
  });
  const studies = [...new Set(entries.map(({ study }) => study))].map((study) =>
    entries.filter((entry) => entry.study === study),
  );

  return (
    <div class="page">
      <div class="row">
        <InboxTabs state={state} entries={loaded.data} />
        <span class="grow" />
        <span class="muted">
          <kbd>J</kbd> <kbd>K</kbd> move · <kbd>Enter</kbd> open · <kbd>A</kbd> accept the proposal
        </span>
      </div>
      <div class="pinned">
        <Problem text={action.error} />
      </div>
      <When loaded={loaded}>
        {() =>
          studies.length === 0 ? (
            <Empty title={state === 'held' ? 'Nothing to review' : 'Nothing is set aside'}>
              {state === 'held'
                ? 'Series that are sure are filed by themselves. The others appear here as they arrive.'
                : 'Scouts, dose reports and whatever is not CT rest here until they expire.'}
            </Empty>
          ) : (
            studies.map((series) => (
              <section class="study" key={series[0]!.study}>
                <header class="row">
                  <h2>IPP {series[0]!.ipp || 'missing'}</h2>
                  <span class="muted grow">Study of {series[0]!.date || 'an unknown date'}</span>
                  {state === 'held' && series.length > 1 && (
                    <button disabled={action.busy} onClick={() => decide(() => acceptStudy(series[0]!, {}))}>
                      Accept the study
                    </button>
                  )}
                </header>
                {series.map((entry) => (
                  <Series
                    key={entry.id}
                    entry={entry}
                    isCurrent={entry === current}
                    expiry={expiries.data?.[entry.id]}
                  />
                ))}
              </section>
            ))
          )
        }
      </When>
    </div>
  );
}
