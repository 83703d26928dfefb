import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Overview } from '../../../app/monitor/overview.js';
import { post } from '../api.js';
import { useAction } from '../hooks.js';
import { Problem } from '../ui/states.js';

const addressOf = ({ host, port }: { host: string; port: number }): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;

export function Listener({ listener }: Pick<Overview, 'listener'>): JSX.Element {
  return (
    <section class="panel">
      <h2>Listener</h2>
      <dl>
        <dt>AE title</dt>
        <dd>
          <code>{listener.aeTitle}</code>
          {listener.routes.length > 0 && <span class="muted">, also {listener.routes.join(', ')}</span>}
        </dd>
        <dt>Address</dt>
        <dd>
          <code>{addressOf(listener)}</code>
        </dd>
        <dt>Admits</dt>
        <dd>
          {listener.admits.map((words) => (
            <p>{words}</p>
          ))}
        </dd>
      </dl>
    </section>
  );
}

function Peer({ peer }: { peer: Overview['peers'][number] }): JSX.Element {
  const { busy, error, run } = useAction();
  const [ms, setMs] = useState<number>();
  const echo = async (): Promise<void> => {
    setMs(undefined);
    setMs((await post<{ ms: number }>('/echo', { peer: peer.name })).ms);
  };
  return (
    <>
      <div class="row">
        <div class="grow">
          <p>{peer.name}</p>
          <code class="muted">{peer.url ?? `${peer.aeTitle}@${addressOf(peer)}`}</code>
        </div>
        {busy && <span class="spinner" />}
        {ms !== undefined && (
          <span class="badge good" role="status">
            Answered in {ms} ms
          </span>
        )}
        <button aria-label={`Echo ${peer.name}`} onClick={() => run(echo)}>
          Echo
        </button>
      </div>
      <Problem text={error} />
    </>
  );
}

export function Peers({ peers }: Pick<Overview, 'peers'>): JSX.Element {
  return (
    <section class="panel">
      <h2>Peers</h2>
      {peers.map((peer) => (
        <Peer key={peer.name} peer={peer} />
      ))}
      {peers.length === 0 && (
        <p class="muted">
          None. To pull from a PACS, add it under <code>peers</code> in shoulderdb.yaml.
        </p>
      )}
    </section>
  );
}

export function Disk({ folders, status }: Pick<Overview, 'folders' | 'status'>): JSX.Element {
  const row = (title: string, name: keyof typeof folders): JSX.Element => {
    const free = status.freeBytes[name];
    return (
      <>
        <dt>{title}</dt>
        <dd>
          {free === null ? <p class="warn">The folder is not there</p> : <p>{(free / 1e9).toFixed(1)} GB free</p>}
          <code class="muted">{folders[name]}</code>
        </dd>
      </>
    );
  };
  return (
    <section class="panel">
      <h2>Disk</h2>
      <dl>
        {row('Tree', 'dataDir')}
        {row('State', 'stateDir')}
      </dl>
    </section>
  );
}
