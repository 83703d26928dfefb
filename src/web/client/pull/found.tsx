import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Ask } from '../../../app/pull/control.js';
import type { LookedUp, OfferedStudy } from '../../../app/pull/look-up.js';
import { messageOf, post } from '../api.js';
import { Problem } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { counted, forPage } from '../ui/words.js';
import { askWords, FiledLinks } from './parts.js';

/** So many are looked up at a time, one after the other, to spare the PACS. */
const BATCH = 10;

function Study({
  study,
  isInDoubt,
  onPull,
}: {
  study: OfferedStudy;
  isInDoubt: boolean;
  onPull: () => void;
}): JSX.Element {
  const who = [study.patientName.replaceAll('^', ' '), study.birthDate, study.sex, study.issuer].filter(Boolean);
  return (
    <div class={`pull-study ${study.asked ? '' : 'muted'}`}>
      <div class="row">
        <b>{study.date || 'No date'}</b>
        <span class="grow">{study.description}</span>
        {isInDoubt && <span class="warn">{who.join(', ')}</span>}
        {!study.asked && <span class="badge">outside the dates</span>}
        <button disabled={study.series.every(({ leftOut }) => leftOut)} onClick={onPull}>
          Pull this study
        </button>
      </div>
      <table>
        <Headings titles={['Series', 'Size', 'Here']} />
        {study.series.map(({ number, description, modality, images, leftOut, filedAs, stored }) => (
          <tr class={leftOut ? 'muted' : ''}>
            <td>{[number, description || modality].join(' ')}</td>
            <td>{images === null ? 'not counted' : counted(images, 'image')}</td>
            <td class="pull-lines">
              <FiledLinks folders={filedAs} />
              {filedAs.length === 0 &&
                (leftOut ? `left out: ${leftOut}` : stored > 0 ? `${stored} here, not filed` : 'new')}
              {filedAs.length > 0 && stored < (images ?? 0) && <span class="warn">only {stored} here</span>}
            </td>
          </tr>
        ))}
      </table>
    </div>
  );
}

interface Props {
  asks: Ask[];
  peer: string;
  date: string | undefined;
  onPull: (ask: Ask, studyUid: string) => void;
}

export function Found({ asks, peer, date, onPull }: Props): JSX.Element {
  const [found, setFound] = useState<(LookedUp['patients'][number] & Pick<LookedUp, 'problems'>)[]>([]);
  const [shown, setShown] = useState(BATCH);
  const [error, setError] = useState<string | null>(null);
  const next = error === null && found.length < shown ? asks[found.length] : undefined;
  useEffect(() => {
    const leaving = new AbortController();
    if (next)
      post<LookedUp>('/pulls/find', { rows: [next], peer, date }, leaving.signal).then(
        ({ patients, problems }) => setFound([...found, ...patients.map((patient) => ({ ...patient, problems }))]),
        (cause: unknown) => leaving.signal.aborted || setError(messageOf(cause)),
      );
    return () => leaving.abort();
  }, [next]);
  return (
    <>
      {asks.slice(0, shown).map((ask, index) => (
        <div class="pull-patient">
          <div class="row">
            <b>{ask.ipp}</b>
            <span>{found[index]?.studies[0]?.patientName.replaceAll('^', ' ')}</span>
            <span class="muted">{askWords(ask)}</span>
            {ask === next && <span class="spinner" role="status" aria-label="Asking the PACS" />}
          </div>
          {found[index]?.advice && (
            <p class="warn">
              {found[index].studies.length === 0 && 'Not on the PACS. '}
              {forPage(found[index].advice)}
            </p>
          )}
          {found[index]?.problems.map((problem) => (
            <p class="warn">{forPage(problem)}</p>
          ))}
          {error && index === found.length && (
            <div class="row">
              <Problem text={error} />
              <button onClick={() => setError(null)}>Ask again</button>
            </div>
          )}
          {found[index]?.studies.map((study) => (
            <Study study={study} isInDoubt={found[index]?.advice !== undefined} onPull={() => onPull(ask, study.uid)} />
          ))}
        </div>
      ))}
      {asks.length > shown && (
        <button onClick={() => setShown(shown + BATCH)}>Show more ({asks.length - shown} left)</button>
      )}
    </>
  );
}
