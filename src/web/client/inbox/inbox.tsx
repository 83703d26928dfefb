import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ReviewEntry } from '../../contract.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { acceptSeries, acceptStudy } from '../review/decisions.js';
import { plainReason, proposalWords, titleOf } from '../review/words.js';
import { Empty, Problem, When } from '../ui/states.js';
import { inInboxOrder } from './order.js';
import './inbox.css';

function Preview({ entry }: { entry: ReviewEntry }): JSX.Element {
  const [failed, setFailed] = useState(false);
  if (failed || !entry.findings) return <div class="preview none">{entry.modality || 'No image'}</div>;
  return (
    <img
      class="preview"
      loading="lazy"
      alt="A frontal projection and three axial slices"
      src={`/api/review/${entry.id}/preview.png?slices=${entry.slices}`}
      onError={() => setFailed(true)}
    />
  );
}

function Series({ entry, isCurrent }: { entry: ReviewEntry; isCurrent: boolean }): JSX.Element {
  return (
    <a class="series" href={`#/review/${entry.id}`} data-current={isCurrent || undefined}>
      <Preview entry={entry} />
      <div>
        <h2>
          {titleOf(entry)} <span class="muted">{entry.slices} images</span>
        </h2>
        <p class={entry.state === 'held' ? 'warn' : 'muted'}>{plainReason(entry.reason)}</p>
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

export function Inbox({ state }: { state: ReviewEntry['state'] }): JSX.Element {
  const loaded = useApi<ReviewEntry[]>('/review', { live: true });
  const [currentId, setCurrentId] = useState('');
  const action = useAction();
  const entries = inInboxOrder(loaded.data ?? [], state);
  const index = Math.max(
    0,
    entries.findIndex(({ id }) => id === currentId),
  );
  const current = entries[index];
  const step = (by: number) => (): void => setCurrentId((entries[index + by] ?? current)?.id ?? '');
  const decide = (work: () => Promise<unknown>): void => action.run(() => work().finally(loaded.reload));
  useKeys({
    ...{ j: step(1), ArrowDown: step(1), k: step(-1), ArrowUp: step(-1) },
    Enter: () => current && go(`review/${current.id}`),
    a: (event) => current?.proposal && !event.repeat && decide(() => acceptSeries(current.id, {})),
  });
  useEffect(() => document.querySelector('[data-current]')?.scrollIntoView({ block: 'nearest' }), [currentId]);
  const countOf = (wanted: ReviewEntry['state']): number =>
    loaded.data?.filter((entry) => entry.state === wanted).length ?? 0;
  const studies = [...new Set(entries.map(({ study }) => study))].map((study) =>
    entries.filter((entry) => entry.study === study),
  );

  return (
    <div class="page">
      <div class="row">
        <button aria-pressed={state === 'held'} onClick={() => go('inbox')}>
          Held <span class="muted">{countOf('held')}</span>
        </button>
        <button aria-pressed={state !== 'held'} onClick={() => go('aside')}>
          Set aside <span class="muted">{countOf('set-aside')}</span>
        </button>
        <span class="grow" />
        <span class="muted">
          <kbd>J</kbd> <kbd>K</kbd> move · <kbd>Enter</kbd> open · <kbd>A</kbd> accept the proposal
        </span>
      </div>
      <Problem text={action.error && plainReason(action.error)} />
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
                    <button disabled={action.busy} onClick={() => decide(() => acceptStudy(series[0]!.id, {}))}>
                      Accept the study
                    </button>
                  )}
                </header>
                {series.map((entry) => (
                  <Series key={entry.id} entry={entry} isCurrent={entry === current} />
                ))}
              </section>
            ))
          )
        }
      </When>
    </div>
  );
}
