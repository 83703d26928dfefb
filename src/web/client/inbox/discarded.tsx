import type { JSX } from 'preact';
import type { ReviewEntry } from '../../contract.js';
import { useAction, useApi } from '../hooks.js';
import { restoreSeries } from '../review/decisions.js';
import { titleOf } from '../review/words.js';
import { Empty, Problem, When } from '../ui/states.js';
import { Headings } from '../ui/table.js';
import { toast } from '../ui/toast.js';
import { InboxTabs } from './tabs.js';

export function DiscardedScreen(): JSX.Element {
  const loaded = useApi<ReviewEntry[]>('/discarded');
  const waiting = useApi<ReviewEntry[]>('/review', { live: true }).data ?? [];
  const action = useAction();
  const restore = (entry: ReviewEntry): void =>
    action.run(() => restoreSeries(entry).then(toast).finally(loaded.reload));
  return (
    <div class="page">
      <div class="row">
        <InboxTabs state="discarded" entries={[...waiting, ...(loaded.data ?? [])]} />
      </div>
      <Problem text={action.error} />
      <When loaded={loaded}>
        {(entries) =>
          entries.length === 0 ? (
            <Empty title="No discarded series is kept">They can be restored for as long as originals are kept.</Empty>
          ) : (
            <section class="panel">
              <table>
                <Headings titles={['IPP', 'Date', 'Series', 'Images', 'Decision']} />
                {entries.map((entry) => (
                  <tr key={entry.id}>
                    {[entry.ipp, entry.date, titleOf(entry), entry.slices].map((cell) => (
                      <td>{cell}</td>
                    ))}
                    <td>
                      <button disabled={action.busy} onClick={() => restore(entry)}>
                        Restore
                      </button>
                    </td>
                  </tr>
                ))}
              </table>
            </section>
          )
        }
      </When>
    </div>
  );
}
