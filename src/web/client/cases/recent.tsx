import type { JSX } from 'preact';
import type { CaseEntry, Recent } from '../../contract.js';
import { go, useAction, useApi, useKeys } from '../hooks.js';
import { confirmSeries, seriesPath } from '../review/decisions.js';
import { useCursor } from '../ui/cursor.js';
import { Empty, Problem, When } from '../ui/states.js';
import { counted, minuteOf } from '../ui/words.js';
import { Card } from './card.js';

const folderOf = ({ series }: CaseEntry): string => series[0]!.folder;

function agreementWords({ confirmed, corrected }: Recent['agreement']): string {
  const all = confirmed + corrected;
  if (all === 0) return 'No one has checked an unattended filing yet.';
  return `People agreed with ${confirmed} of ${counted(all, 'checked filing')} (${Math.floor((100 * confirmed) / all)} %).`;
}

export function RecentScreen(): JSX.Element {
  const loaded = useApi<Recent>('/recent', { live: true });
  const action = useAction();
  const { current, keys, onSeen } = useCursor(loaded.data?.unchecked ?? [], folderOf);
  const confirm = (one: CaseEntry): void => action.run(() => confirmSeries(one, folderOf(one)).finally(loaded.reload));
  const correct = (one: CaseEntry): void => go(seriesPath(folderOf(one)).slice(1));
  useKeys({ ...keys, y: onSeen(confirm), e: onSeen(correct), Enter: onSeen(correct) });
  return (
    <div class="page">
      <div class="row">
        <h1>Recently filed</h1>
        <span class="grow">{loaded.data && agreementWords(loaded.data.agreement)}</span>
        <span class="muted">
          <kbd>J</kbd> <kbd>K</kbd> move · <kbd>Y</kbd> confirm · <kbd>E</kbd> correct
        </span>
      </div>
      <div class="pinned">
        <Problem text={action.error} />
      </div>
      <When loaded={loaded}>
        {({ unchecked, total }) =>
          total === 0 ? (
            <Empty title="Nothing to check">
              What the node files by itself appears here until someone has looked at it.
            </Empty>
          ) : (
            <>
              <p class="muted">{`${counted(total, 'series')} that no one has checked${total > unchecked.length ? `, of which these are the latest ${unchecked.length}` : ''}.`}</p>
              <div class="cards">
                {unchecked.map((one) => (
                  <Card key={folderOf(one)} scase={one} series={one.series[0]!} isCurrent={one === current}>
                    <span class="muted grow">{`Filed ${minuteOf(one.series[0]!.filedAt!)}`}</span>
                    <button onClick={() => correct(one)}>Correct</button>
                    <button disabled={action.busy} onClick={() => confirm(one)}>
                      Confirm
                    </button>
                  </Card>
                ))}
              </div>
            </>
          )
        }
      </When>
    </div>
  );
}
