import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Status } from '../contract.js';
import { get } from './api.js';
import { CaseScreen } from './cases/case.js';
import { CasesScreen } from './cases/cases.js';
import { RecentScreen } from './cases/recent.js';
import { ExportsScreen } from './export/exports.js';
import { go, useApi, useKeys, useRoute } from './hooks.js';
import { ImportScreen } from './import/import.js';
import { DiscardedScreen } from './inbox/discarded.js';
import { Inbox } from './inbox/inbox.js';
import { operator, setOperator } from './operator.js';
import { PullScreen } from './pull/pull.js';
import { FiledScreen } from './review/filed.js';
import { ReviewScreen } from './review/review.js';
import { StatusScreen } from './status/status.js';
import { Dialog } from './ui/dialog.js';
import { Toast } from './ui/toast.js';
import { counted } from './ui/words.js';
import './styles/base.css';

const TABS = {
  inbox: 'Inbox',
  recent: 'Recently filed',
  import: 'Import',
  pull: 'Pull',
  cases: 'Cases',
  exports: 'Exports',
  status: 'Status',
};
const TAB_OF: Record<string, string> = {
  '': 'inbox',
  aside: 'inbox',
  discarded: 'inbox',
  review: 'inbox',
  series: 'cases',
  case: 'cases',
};

function Screen({ name, id }: { name: string; id: string }): JSX.Element {
  if (name === 'review') return <ReviewScreen key={id} id={id} />;
  if (name === 'series') return <FiledScreen key={id} folder={id} />;
  if (name === 'case') return <CaseScreen key={id} id={id} />;
  if (name === 'discarded') return <DiscardedScreen />;
  if (name === 'recent') return <RecentScreen />;
  if (name === 'import') return <ImportScreen />;
  if (name === 'exports') return <ExportsScreen />;
  if (name === 'pull') return <PullScreen />;
  if (name === 'cases') return <CasesScreen />;
  if (name === 'status') return <StatusScreen />;
  return <Inbox key={name} state={name === 'aside' ? 'set-aside' : 'held'} />;
}

function NameDialog({ onDone }: { onDone: () => void }): JSX.Element {
  const [name, setName] = useState(operator());
  const save = (): void => {
    setOperator(name);
    onDone();
  };
  return (
    <Dialog title="Who is reviewing?" action="Continue" onConfirm={save} onCancel={operator() ? onDone : undefined}>
      <p>Your decisions go into the audit log under this name.</p>
      <input
        aria-label="Your name"
        required
        pattern=".*\S.*"
        maxLength={64}
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
    </Dialog>
  );
}

/** `person` holds the personal link that the page was opened with. */
function App({ person }: { person: string | null }): JSX.Element {
  const [name = '', id = ''] = useRoute();
  const [naming, setNaming] = useState(!person && !operator());
  const { data: status, error } = useApi<Status>('/status', { live: true });
  useKeys({
    i: () => go('inbox'),
    r: () => go('recent'),
    m: () => go('import'),
    u: () => go('pull'),
    c: () => go('cases'),
    t: () => go('status'),
  });
  useEffect(() => void (document.title = status?.held ? `(${status.held}) shoulderdb` : 'shoulderdb'), [status?.held]);
  const [tone, word] = error
    ? ['bad', 'Offline']
    : status?.problem
      ? ['warn', 'Filing waits']
      : ['good', status?.pending ? `${counted(status.pending, 'image')} arriving` : 'Listening'];
  return (
    <>
      <header class="top">
        <b>shoulderdb</b>
        <nav>
          {Object.entries(TABS).map(([tab, title]) => (
            <a href={`#/${tab}`} aria-current={(TAB_OF[name] ?? name) === tab ? 'page' : undefined}>
              {title}
              {tab === 'inbox' && !!status?.held && <span class="count">{status.held}</span>}
            </a>
          ))}
        </nav>
        <a href="#/status" class={`badge ${tone}`}>
          {word}
        </a>
        {person ? (
          <span class="muted">{person}</span>
        ) : (
          <button class="quiet" title="Change the name" onClick={() => setNaming(true)}>
            {operator() || 'Name'}
          </button>
        )}
      </header>
      <main>
        <Screen name={name} id={id} />
      </main>
      {naming && <NameDialog onDone={() => setNaming(false)} />}
      <Toast />
    </>
  );
}

void get<{ name: string | null }>('/me')
  .catch(() => ({ name: null }))
  .then(({ name }) => render(<App person={name} />, document.body));
