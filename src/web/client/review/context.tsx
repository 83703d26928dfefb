import type { JSX } from 'preact';
import type { CaseEntry, Findings, ReviewEntry } from '../../contract.js';

const TITLES: Record<keyof Findings, string> = {
  anatomy: 'Anatomy',
  shoulders: 'Complete shoulders',
  kernel: 'Kernel',
  prosthesis: 'Prosthesis',
  phantoms: 'Phantoms',
};

const wordFor = (value: string | boolean | null): string =>
  typeof value === 'boolean' ? (value ? 'yes' : 'none') : (value ?? 'unknown');

/** What is in doubt lies open. */
export function Evidence({ findings }: { findings: Findings }): JSX.Element {
  return (
    <section>
      <h3>Findings</h3>
      {(Object.keys(TITLES) as (keyof Findings)[]).map((topic) => {
        const { value, sure, evidence } = findings[topic];
        return (
          <details open={!sure}>
            <summary>
              <span class="grow">{TITLES[topic]}</span>
              <span class={sure ? 'badge good' : 'badge warn'}>
                {sure ? wordFor(value) : `${wordFor(value)}, unsure`}
              </span>
            </summary>
            {evidence.map((sentence) => (
              <p class="muted">{sentence}</p>
            ))}
          </details>
        );
      })}
    </section>
  );
}

export function PatientCases({ cases }: { cases: CaseEntry[] }): JSX.Element {
  return (
    <section>
      <h3>This patient's cases</h3>
      {cases.length === 0 && <p class="muted">None yet.</p>}
      {cases.map(({ id, side, series }) => (
        <p class="row">
          <a href={`#/case/${id}`}>
            <b>{id}</b>
          </a>
          <span class="muted">{side}</span>
          {series.map(({ folder, label, description, date }) => (
            <a class="badge" href={`#/series/${folder}`} title={description}>
              {label} · {date}
            </a>
          ))}
        </p>
      ))}
    </section>
  );
}

export function Identities({ identities }: { identities: NonNullable<ReviewEntry['identities']> }): JSX.Element {
  return (
    <section>
      <h3>Who the patient is</h3>
      <table>
        <thead>
          <tr>
            <th>According to</th>
            <th>Initials</th>
            <th>Born</th>
            <th>Sex</th>
            <th>Issuer</th>
          </tr>
        </thead>
        <tbody>
          {identities.map(({ of, initials, birthDate, sex, issuer }) => (
            <tr>
              <td>{of}</td>
              <td>{initials}</td>
              <td>{birthDate}</td>
              <td>{sex}</td>
              <td>{issuer}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="muted">To accept the series, choose its case below.</p>
    </section>
  );
}
