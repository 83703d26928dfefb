import type { JSX } from 'preact';
import type { PageExport, PageImport } from '../../contract.js';
import { post } from '../api.js';
import { useAction } from '../hooks.js';
import { Problem } from './states.js';
import { minuteOf } from './words.js';

const STATES = { open: 'Uploading', queued: 'Queued', running: 'Running', done: 'Done', failed: 'Failed' };

export const Progress = ({ done, total, text }: { done: number; total: number; text: string }): JSX.Element => (
  <div class="row">
    <progress class="grow" max={total || 1} value={done} />
    <span class="muted">{text}</span>
  </div>
);

/** The head of an import's or an export's panel. */
export function ErrandHead({
  kind,
  errand,
  onDropped,
}: {
  kind: 'imports' | 'exports';
  errand: PageImport | PageExport;
  onDropped: () => void;
}): JSX.Element {
  const { id, state, at, who, progress, error } = errand;
  const action = useAction();
  const isOver = state === 'done' || state === 'failed';
  return (
    <>
      <div class="row">
        <h2>{kind === 'imports' ? 'Import' : 'Export'}</h2>
        <span class={`badge ${state === 'done' ? 'good' : state === 'failed' ? 'bad' : ''}`}>{STATES[state]}</span>
        <span class="muted grow">{`${minuteOf(at)} · ${who}`}</span>
        <button
          class="quiet"
          disabled={action.busy}
          onClick={() => action.run(() => post(`/${kind}/${id}/drop`).then(onDropped))}
        >
          {isOver ? 'Clear' : 'Stop'}
        </button>
      </div>
      {!!progress?.total && (
        <Progress {...progress} text={`${progress.done} of ${progress.total} ${progress.status}`} />
      )}
      <Problem text={action.error ?? error} />
    </>
  );
}
