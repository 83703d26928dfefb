import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PulledPatient, PullEntry } from '../../../app/pull/control.js';
import { post } from '../api.js';
import { useAction, useApi } from '../hooks.js';
import { Problem } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { counted, forPage, minuteOf } from '../ui/words.js';
import { Meter } from './meter.js';
import { askWords, FiledLinks } from './parts.js';

const ROWS = 200;
const STATES = {
  queued: 'Queued',
  running: 'Running',
  stopping: 'Stopping',
  command: 'Running in a terminal',
  unfinished: 'Unfinished',
  done: 'Done',
};
/** In the order shown: what needs a person comes first. */
const TONES = {
  failed: 'bad',
  incomplete: 'warn',
  'not-found': 'warn',
  complete: 'good',
  'already-filed': 'good',
  planned: '',
  'not-tried': '',
};
type Outcome = keyof typeof TONES;
const OUTCOMES = Object.keys(TONES) as Outcome[];

const outcomeOf = ({ result }: PulledPatient): Outcome => result?.outcome ?? 'not-tried';
const wordOf = (outcome: Outcome): string => (outcome === 'not-tried' ? 'to do' : outcome.replace('-', ' '));

function Row({ patient }: { patient: PulledPatient }): JSX.Element {
  const { ask, result } = patient;
  const outcome = outcomeOf(patient);
  return (
    <tr>
      <td>
        {ask.ipp}
        <div class="muted">{askWords(ask)}</div>
      </td>
      <td>
        <span class={TONES[outcome] || 'muted'}>{wordOf(outcome)}</span>
        {!!result?.expected && <div class="muted">{`${result.received} of ${result.expected}`}</div>}
      </td>
      <td class="pull-lines">
        <FiledLinks folders={result?.filed ?? []} />
        {!!result?.held && <a href="#/inbox">{result.held} held for review</a>}
        {result && [...result.problems, ...result.missing].map((line) => <span>{forPage(line)}</span>)}
      </td>
    </tr>
  );
}

export function Job({
  pull,
  isNewest,
  onChange,
}: {
  pull: PullEntry;
  isNewest: boolean;
  onChange: () => void;
}): JSX.Element {
  const { id, at, who, peer, state, progress } = pull;
  // The rows are loaded again only when a patient is done or the state changes.
  const { data: patients = [], error } = useApi<PulledPatient[]>(
    `/pulls/${id}?at=${state}-${progress?.patientsDone ?? 0}`,
    { keep: true },
  );
  const [shown, setShown] = useState(isNewest ? ROWS : 0);
  const action = useAction();
  const act = (verb: string) => () => action.run(() => post(`/pulls/${id}/${verb}`).then(onChange));
  const groups = OUTCOMES.map((outcome) => ({
    outcome,
    some: patients.filter((one) => outcomeOf(one) === outcome),
  })).filter(({ some }) => some.length > 0);
  return (
    <article class="panel" aria-label={`Pull ${id}`}>
      <div class="row">
        <h2>Pull {id}</h2>
        <span class={`badge ${state === 'done' ? 'good' : state === 'unfinished' ? 'warn' : ''}`}>{STATES[state]}</span>
        <span class="muted grow">{[minuteOf(at), peer, who].join(' · ')}</span>
        <button class="quiet" onClick={() => location.assign(`/api/pulls/${id}/report.csv`)}>
          Download the report
        </button>
        {(state === 'queued' || state === 'running') && <button onClick={act('cancel')}>Cancel</button>}
        {state === 'unfinished' && <button onClick={act('retry')}>Retry</button>}
      </div>
      {progress && <Meter progress={progress} />}
      <Problem text={action.error ?? error} />
      <div class="row">
        <button class="quiet" aria-expanded={shown > 0} onClick={() => setShown(shown ? 0 : ROWS)}>
          {shown ? '▾' : '▸'} {counted(pull.patients, 'patient')}
        </button>
        {groups.map(({ outcome, some }) => (
          <span class={`badge ${TONES[outcome]}`}>{`${some.length} ${wordOf(outcome)}`}</span>
        ))}
      </div>
      {shown > 0 && (
        <div class="pull-rows">
          <table>
            <Headings titles={['IPP', 'Outcome', 'Result']} />
            {groups
              .flatMap(({ some }) => some)
              .slice(0, shown)
              .map((patient) => (
                <Row patient={patient} />
              ))}
          </table>
          {patients.length > shown && <button onClick={() => setShown(shown + ROWS)}>Show more</button>}
        </div>
      )}
    </article>
  );
}
