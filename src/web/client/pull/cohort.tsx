import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PullEntry } from '../../../app/pull/control.js';
import type { FindResult } from '../../../app/pull/find.js';
import { post } from '../api.js';
import { useAction } from '../hooks.js';
import { Problem } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { toast } from '../ui/toast.js';
import { counted, forPage } from '../ui/words.js';
import { FiledLinks } from './parts.js';

interface Props {
  peer: string;
  date: string | undefined;
  wish: object;
  onQueued: () => void;
}

/** Searches the PACS without an IPP, and pulls the studies that are ticked. */
export function Cohort({ peer, date, wish, onQueued }: Props): JSX.Element {
  const [description, setDescription] = useState('');
  const [found, setFound] = useState<(FindResult & { peer: string }) | null>(null);
  const [ticked, setTicked] = useState<string[]>([]);
  const action = useAction();
  const studies =
    found?.patients.flatMap(({ studies, advice }) => studies.map((study) => ({ ...study, advice }))) ?? [];

  const search = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      setFound(null);
      setTicked([]);
      const criteria = { peer, date, description: description.trim() || undefined };
      setFound({ ...(await post<FindResult>('/pulls/search', criteria)), peer });
    });
  };
  const pull = (): void =>
    action.run(async () => {
      const rows = studies.filter(({ uid }) => ticked.includes(uid)).map(({ ipp, uid }) => ({ ipp, studyUid: uid }));
      const { id } = await post<PullEntry>('/pulls', { rows, wish, peer: found!.peer });
      toast(`Pull ${id} is queued.`);
      setTicked([]);
      onQueued();
    });
  // Where two people may share a number, each study has to be chosen by itself.
  const tickAll = (): void => setTicked(studies.filter(({ advice }) => !advice).map(({ uid }) => uid));

  return (
    <section class="panel" aria-label="Cohort">
      <h2>Or search for a cohort</h2>
      <form class="row" onSubmit={search}>
        <input
          class="grow"
          aria-label="Study description"
          placeholder="Part of the study description, such as epaule"
          value={description}
          onInput={(event) => setDescription(event.currentTarget.value)}
        />
        <button disabled={action.busy || !(date ?? description.trim())}>{action.busy ? 'Working' : 'Search'}</button>
      </form>
      <p class="muted">The peer, date, side and group above hold for it too.</p>
      <Problem text={action.error} />
      {found && (
        <>
          {[...found.problems, ...found.notices].map((line) => (
            <p class="warn">{forPage(line)}</p>
          ))}
          <div class="row">
            <span class="grow">{`${studies.length} ${studies.length === 1 ? 'study' : 'studies'} of ${counted(found.patients.length, 'patient')}`}</span>
            <button disabled={studies.length === 0} onClick={tickAll}>
              Tick all
            </button>
            <button class="primary" disabled={ticked.length === 0 || action.busy} onClick={pull}>
              {`Pull ${ticked.length} ticked`}
            </button>
          </div>
          <table hidden={studies.length === 0}>
            <Headings titles={['Pull', 'Patient', 'Date', 'Study']} />
            {studies.map(({ uid, ipp, patientName, birthDate, date, description, series, advice }) => (
              <tr key={uid}>
                <td>
                  <input
                    type="checkbox"
                    aria-label={`Pull ${ipp} ${date}`}
                    checked={ticked.includes(uid)}
                    onChange={({ currentTarget: box }) =>
                      setTicked(box.checked ? [...ticked, uid] : ticked.filter((other) => other !== uid))
                    }
                  />
                </td>
                <td class="lines">
                  <b>{ipp}</b>
                  <span class="muted">{`${patientName.replaceAll('^', ' ')} ${advice ? birthDate : ''}`}</span>
                </td>
                <td>{date}</td>
                <td class="lines">
                  <span>{description}</span>
                  <FiledLinks folders={series.flatMap(({ filedAs }) => filedAs)} />
                  {advice && <span class="warn">{forPage(advice)}</span>}
                </td>
              </tr>
            ))}
          </table>
        </>
      )}
    </section>
  );
}
