import type { ComponentChildren, JSX } from 'preact';
import type { Overview } from '../../../app/monitor/overview.js';
import { forPage } from '../ui/words.js';

const MOMENT = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });

function Feed({
  title,
  none,
  rows,
}: {
  title: string;
  none: string;
  rows: { at: string; text: string; aside: ComponentChildren }[];
}): JSX.Element {
  return (
    <section class="panel" aria-label={title}>
      <h2>{title}</h2>
      {rows.length === 0 ? (
        <p class="muted">{none}</p>
      ) : (
        <ol class="status-feed" tabIndex={0}>
          {rows.map(({ at, text, aside }) => (
            <li>
              <time class="muted" dateTime={at} title={at}>
                {MOMENT.format(new Date(at))}
              </time>
              <span>{forPage(text)}</span>
              <span class="muted">{aside}</span>
            </li>
          ))}
        </ol>
      )}
    </section>
  );
}

export function RecentActivity({ activity }: Pick<Overview, 'activity'>): JSX.Element {
  return (
    <Feed
      title="Recent activity"
      none="Nothing has arrived yet."
      rows={activity.map(({ at, text, who }) => ({ at, text, aside: who }))}
    />
  );
}

export function Troubles({ troubles }: Pick<Overview, 'troubles'>): JSX.Element {
  const rows = troubles.map(({ at, level, message, times }) => ({
    at,
    text: message,
    aside: (
      <span class={`badge ${level === 'error' ? 'bad' : 'warn'}`}>
        {level === 'error' ? 'Error' : 'Warning'}
        {times > 1 && ` × ${times}`}
      </span>
    ),
  }));
  return <Feed title="Recent errors and warnings" none="None." rows={rows} />;
}
