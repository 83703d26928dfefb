import type { JSX } from 'preact';
import type { PullList } from '../../../app/pull/control.js';
import { useApi } from '../hooks.js';
import { Empty, When } from '../ui/states.js';
import { PullForm } from './form.js';
import { Job } from './job.js';
import './pull.css';

const NoPeer = (): JSX.Element => (
  <section class="panel">
    <Empty title="No PACS is configured">
      Add a peer to <code>shoulderdb.yaml</code>, then restart <code>shoulderdb serve</code>. The administrator of the
      PACS gives you these values.
      <code class="pull-example">{'peers:\n  pacs: { aeTitle: PACS, host: pacs.example.org, port: 104 }'}</code>
    </Empty>
  </section>
);

export function PullScreen(): JSX.Element {
  const list = useApi<PullList>('/pulls', { live: true });
  return (
    <div class="page">
      <h1>Pull from the PACS</h1>
      <When loaded={list}>
        {({ peers, pulls }) => (
          <div class="pull-columns">
            {peers.length > 0 ? <PullForm peers={peers} onQueued={list.reload} /> : <NoPeer />}
            <section class="pull-stack" aria-label="Recent pulls">
              <h3>Recent pulls</h3>
              {pulls.length === 0 && <Empty title="No pulls yet">A pull carries on when you close this page.</Empty>}
              {pulls.map((pull, index) => (
                <Job key={pull.id} pull={pull} isNewest={index === 0} onChange={list.reload} />
              ))}
            </section>
          </div>
        )}
      </When>
    </div>
  );
}
