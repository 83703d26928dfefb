import type { JSX } from 'preact';

export const NO_WISH = { side: '', group: '' };
type Wish = typeof NO_WISH;

const FIELDS = [
  ['side', 'Side', { '': 'From the images', left: 'Left', right: 'Right', both: 'Both' }],
  ['group', 'Group', { '': 'Default', P: 'P, pathological', N: 'N, normal' }],
] as const;

/** As the API takes it. */
export const wishIn = ({ side, group }: Wish): object => ({ side: side || undefined, group: group || undefined });

export function WishFields({ wish, onChange }: { wish: Wish; onChange: (wish: Wish) => void }): JSX.Element {
  return (
    <>
      {FIELDS.map(([key, title, words]) => (
        <label>
          {title}
          <select
            aria-label={title}
            value={wish[key]}
            onChange={(event) => onChange({ ...wish, [key]: event.currentTarget.value })}
          >
            {Object.entries(words).map(([value, word]) => (
              <option value={value}>{word}</option>
            ))}
          </select>
        </label>
      ))}
    </>
  );
}
