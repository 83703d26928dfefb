import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { CaseEntry, Choices, Forecast, Proposal } from '../../contract.js';
import { messageOf, post } from '../api.js';
import { Problem } from '../ui/states.js';
import { forPage } from '../ui/words.js';

type Option = [value: string | boolean, title: string];

const titled = (...values: string[]): Option[] =>
  values.map((value) => [value, value.charAt(0).toUpperCase() + value.slice(1)]);
const FIELDS: [key: keyof Proposal, title: string, options: Option[]][] = [
  [
    'group',
    'Group',
    [
      ['P', 'Pathologic'],
      ['N', 'Normal'],
    ],
  ],
  ['side', 'Side', titled('right', 'left', 'both')],
  ['anatomy', 'Anatomy', titled('shoulder', 'contralateral', 'elbow', 'thorax', 'other')],
  ['kernel', 'Kernel', titled('sharp', 'smooth')],
  ['stage', 'Stage', titled('preop', 'postop')],
  [
    'phantoms',
    'Phantoms',
    [
      [false, 'Without'],
      [true, 'With'],
    ],
  ],
];

export interface Draft {
  /** Only what the operator has changed, so that the rest can follow from it. */
  choices: Choices;
  setChoices: (choices: Choices) => void;
  forecast: Forecast | null;
  error: string | null;
}

/** `path` answers what some choices would do. */
export function useDraft(path: string): Draft {
  const [choices, setChoices] = useState<Choices>({});
  const [answer, setAnswer] = useState<Pick<Draft, 'forecast' | 'error'>>({ forecast: null, error: null });
  useEffect(() => {
    const leaving = new AbortController();
    post<Forecast>(path, choices, leaving.signal).then(
      (forecast) => setAnswer({ forecast, error: null }),
      (error: unknown) => leaving.signal.aborted || setAnswer((before) => ({ ...before, error: messageOf(error) })),
    );
    return () => leaving.abort();
  }, [path, choices]);
  return { choices, setChoices, ...answer };
}

/** A case fixes group and side, so choosing one lets go of the other. */
function chosen(choices: Choices, key: keyof Proposal, value: Option[0]): Choices {
  const isNamedCase = (scase: unknown): boolean => scase !== undefined && scase !== 'new';
  if (key === 'case' && isNamedCase(value))
    return { ...choices, group: undefined, side: undefined, case: value as string };
  const isMoving = (key === 'group' || key === 'side') && isNamedCase(choices.case);
  return { ...choices, ...(isMoving && { case: undefined }), [key]: value };
}

export function Form({ draft, cases, note = '' }: { draft: Draft; cases: CaseEntry[]; note?: string }): JSX.Element {
  const { choices, setChoices, forecast, error } = draft;
  const caseOptions: Option[] = [...cases.map(({ id, side }): Option => [id, `${id} ${side}`]), ['new', 'New']];
  const fields: typeof FIELDS = [['case', 'Case', caseOptions], ...FIELDS];
  return (
    <section class="form">
      {fields.map(([key, title, options]) => {
        const current = choices[key] ?? forecast?.proposal[key];
        return (
          <>
            <span class={current === null ? 'warn' : 'muted'}>{title}</span>
            <div class="options" role="group" aria-label={title}>
              {options.map(([value, text]) => (
                <button aria-pressed={current === value} onClick={() => setChoices(chosen(choices, key, value))}>
                  {text}
                </button>
              ))}
            </div>
          </>
        );
      })}
      <label class="muted" for="note">
        Note
      </label>
      <input
        id="note"
        maxLength={200}
        placeholder="Ends the readme line"
        value={choices.note ?? note}
        onInput={(event) => setChoices({ ...choices, note: event.currentTarget.value })}
        onKeyDown={(event) => ['Enter', 'Escape'].includes(event.key) && event.currentTarget.blur()}
      />
      <div class="forecast" aria-live="polite">
        <Problem text={error} />
        {forecast?.problem && <p class="warn">{forPage(forecast.problem)}</p>}
        {forecast?.folders.map(({ folder, readmeLine, isNew }) => (
          <>
            <p class="row">
              <code class="folder">{folder}</code>
              {isNew && <span class="badge">opens a case</span>}
            </p>
            <code class="muted">{readmeLine}</code>
          </>
        ))}
      </div>
    </section>
  );
}

const TICKS = { replace: 'Replace the other version', hounsfield: 'It is a true CT, in Hounsfield values' };

export function Tick({ of, draft: { choices, setChoices } }: { of: keyof typeof TICKS; draft: Draft }): JSX.Element {
  return (
    <section>
      <label>
        <input
          type="checkbox"
          checked={choices[of] === true}
          onChange={(event) => setChoices({ ...choices, [of]: event.currentTarget.checked })}
        />{' '}
        {TICKS[of]}
      </label>
    </section>
  );
}
