import type { JSX } from 'preact';
import type { Overview } from '../../../app/monitor/overview.js';
import { useApi } from '../hooks.js';
import { Problem, When } from '../ui/states.js';
import { Disk, Listener, Peers } from './panels.js';
import { RecentActivity, Troubles } from './recent.js';
import './status.css';

function Counts({ status }: Pick<Overview, 'status'>): JSX.Element {
  const counts: [number, string, string?][] = [
    [status.arriving, 'Transfers open'],
    [status.pending, 'Images pending'],
    [status.held, 'Series held', '#/inbox'],
    [status.setAside, 'Series set aside', '#/aside'],
    [status.pulls.length, 'Pulls unfinished', '#/pull'],
    [status.cases, 'Cases', '#/cases'],
  ];
  return (
    <div class="status-counts">
      {counts.map(([count, title, href]) => (
        <a class="panel" href={href}>
          <b>{count.toLocaleString('en')}</b>
          <span class="muted">{title}</span>
        </a>
      ))}
    </div>
  );
}

export function StatusScreen(): JSX.Element {
  const loaded = useApi<Overview>('/overview', { live: true });
  return (
    <div class="page status">
      <h1>Status</h1>
      <When loaded={loaded}>
        {({ status, listener, peers, folders, activity, troubles }) => (
          <>
            <Problem text={status.problem && `Filing waits. ${status.problem}`} />
            {status.caseTroubles.map((trouble) => (
              <Problem key={trouble} text={trouble} />
            ))}
            <Problem text={status.workbook && `The workbook waits. ${status.workbook}`} />
            <Counts status={status} />
            <div class="status-columns">
              <div>
                <Listener listener={listener} />
                <Peers peers={peers} />
                <Disk folders={folders} status={status} />
              </div>
              <div>
                <Troubles troubles={troubles} />
                <RecentActivity activity={activity} />
              </div>
            </div>
          </>
        )}
      </When>
    </div>
  );
}
