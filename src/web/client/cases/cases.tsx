import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { CasePage } from '../../contract.js';
import { ExportDialog } from '../export/dialog.js';
import { useApi, useKeys } from '../hooks.js';
import { Empty, When } from '../ui/states.js';
import { counted } from '../ui/words.js';
import { CaseTable } from './table.js';
import './cases.css';

const PAGE = 50;
const EVERYTHING = { query: '', group: '', side: '', label: '', sort: '', descending: false, offset: 0 };
type Search = typeof EVERYTHING;

/** Outlives the screen, so that it is still there after a look at a series. */
let remembered = EVERYTHING;

function routeOf(search: Search): string {
  const given = Object.entries({ ...search, limit: PAGE }).filter(([, value]) => value);
  return `/cases?${new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString()}`;
}

export function CasesScreen(): JSX.Element {
  const [search, setSearch] = useState(remembered);
  const loaded = useApi<CasePage>(routeOf(search), { live: true, keep: true });
  const labels = useApi<string[]>('/labels').data ?? [];
  const [selected, setSelected] = useState<string[]>([]);
  const [isExporting, setExporting] = useState(false);
  const box = useRef<HTMLInputElement>(null);
  const results = useRef<HTMLDivElement>(null);
  const { offset } = search;
  const total = loaded.data?.total ?? 0;
  const isNarrowed = routeOf({ ...search, offset: 0 }) !== routeOf(EVERYTHING);

  const change = (changes: Partial<Search>): void => setSearch((remembered = { ...remembered, offset: 0, ...changes }));
  const select = (ids: string[], isSelected: boolean): void =>
    setSelected([...selected.filter((id) => !ids.includes(id)), ...(isSelected ? ids : [])]);
  const step = (by: number): void => {
    const links = [...(results.current?.querySelectorAll<HTMLElement>('.cases-series a') ?? [])];
    links[links.findIndex((link) => link === document.activeElement) + by]?.focus();
  };
  useKeys({ '/': () => box.current?.select(), j: () => step(1), k: () => step(-1) });
  const leaveBox = (event: KeyboardEvent): void => {
    if (event.key === 'Escape' && !search.query) box.current?.blur();
    if (event.key !== 'Enter' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    step(1);
  };
  const filter = (name: 'group' | 'side' | 'label', title: string, options: string[]): JSX.Element => (
    <select aria-label={title} value={search[name]} onChange={(event) => change({ [name]: event.currentTarget.value })}>
      <option value="">Any {name}</option>
      {options.map((option) => (
        <option value={option}>{`${title} ${option}`}</option>
      ))}
    </select>
  );

  return (
    <div class="page cases">
      <div class="row cases-bar">
        <h1>Cases</h1>
        <input
          ref={box}
          type="search"
          aria-label="Search"
          placeholder="SCase, IPP, initials, date, class  ( / )"
          autocomplete="off"
          spellcheck={false}
          value={search.query}
          onInput={(event) => change({ query: event.currentTarget.value })}
          onKeyDown={leaveBox}
        />
        {filter('group', 'Group', ['P', 'N'])}
        {filter('side', 'Side', ['left', 'right', 'both'])}
        {filter('label', 'Label', labels)}
        {isNarrowed && (
          <button class="quiet" onClick={() => change(EVERYTHING)}>
            Clear
          </button>
        )}
        <span class="grow" />
        {selected.length > 0 && (
          <button class="primary" onClick={() => setExporting(true)}>
            Export {counted(selected.length, 'case')}
          </button>
        )}
        <span class="muted" role="status">
          {total > PAGE && `${offset + 1}–${Math.min(total, offset + PAGE)} of `}
          {total > 0 && counted(total, 'case')}
        </span>
        {(total > PAGE || offset > 0) && (
          <>
            <button disabled={offset === 0} onClick={() => change({ offset: offset - PAGE })}>
              {search.sort ? 'Previous' : 'Newer'}
            </button>
            <button disabled={offset + PAGE >= total} onClick={() => change({ offset: offset + PAGE })}>
              {search.sort ? 'Next' : 'Older'}
            </button>
          </>
        )}
      </div>
      <div ref={results} key={offset} class="cases-results">
        <When loaded={loaded}>
          {({ cases }) =>
            cases.length > 0 ? (
              <CaseTable
                {...{ cases, selected }}
                sort={search.sort}
                descending={search.descending}
                onSelect={select}
                onSort={change}
              />
            ) : isNarrowed || offset > 0 ? (
              <Empty title="No case matches">
                Try part of an SCase ID or IPP, initials, a date such as 2024-03, or a word such as postop.
              </Empty>
            ) : (
              <Empty title="No cases yet">
                Pull a patient or import a zip. Whoever runs the node can also adopt an existing tree.
              </Empty>
            )
          }
        </When>
      </div>
      {isExporting && <ExportDialog names={selected} onCancel={() => setExporting(false)} />}
    </div>
  );
}
