import type { JSX } from 'preact';
import type { PageImport } from '../../contract.js';
import { FiledLinks } from '../pull/parts.js';
import { Problem } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { counted, forPage } from '../ui/words.js';

type Result = NonNullable<PageImport['result']>;

function Outcome({ series: { filedAs, filedBefore, waiting } }: { series: Result['series'][number] }): JSX.Element {
  return (
    <td class="lines">
      {filedAs.map((folder) => (
        <span>
          {filedBefore.includes(folder) ? 'Filed earlier as ' : 'Filed as '}
          <FiledLinks folders={[folder]} />
        </span>
      ))}
      {waiting.map(({ id, state, reason }) => (
        <span class={state === 'held' ? 'warn' : 'muted'}>
          <a href={`#/review/${id}`}>{state === 'held' ? 'Held' : 'Set aside'}</a>: {forPage(reason)}
        </span>
      ))}
      {filedAs.length + waiting.length === 0 && <span class="warn">Nothing was filed.</span>}
    </td>
  );
}

/** What became of every file. */
export function Account({
  result: { files, dicom, series, ignored, refused, problems },
}: {
  result: Result;
}): JSX.Element {
  const unread = [...refused, ...ignored.filter(({ mayHoldImages }) => mayHoldImages)];
  return (
    <>
      <p>{`${counted(files, 'file')}: ${dicom} DICOM, ${ignored.length} ignored, ${refused.length} refused.`}</p>
      <div class="listed">
        <Problem text={[...problems, ...unread.map(({ path, reason }) => `${path}: ${reason}`)].join('\n')} />
      </div>
      {series.length > 0 && (
        <table>
          <Headings titles={['IPP', 'Series', 'Files', 'Outcome']} />
          {series.map((one) => (
            <tr>
              <td>{one.ipp}</td>
              <td>{one.description}</td>
              <td>{one.files}</td>
              <Outcome series={one} />
            </tr>
          ))}
        </table>
      )}
      {ignored.length > 0 && (
        <details class="muted">
          <summary>What was ignored</summary>
          <div class="lines listed">
            {ignored.map(({ path, reason }) => (
              <span>{`${path}: ${reason}`}</span>
            ))}
          </div>
        </details>
      )}
    </>
  );
}
