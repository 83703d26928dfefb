import type { ComponentChildren, JSX } from 'preact';
import type { Loaded } from '../hooks.js';
import { forPage } from './words.js';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="state">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export const Loading = (): JSX.Element => (
  <div class="state" role="status">
    <span class="spinner" />
    <p>Loading</p>
  </div>
);

export const Problem = ({ text }: { text: string | null | undefined }): JSX.Element | null =>
  text ? (
    <p class="problem" role="alert">
      {forPage(text)}
    </p>
  ) : null;

/** The loading and error states of a route. What was loaded stays in view under a later error. */
export function When<T>({
  loaded,
  children,
}: {
  loaded: Loaded<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  const { data, error, reload } = loaded;
  if (data !== undefined) {
    return (
      <>
        <Problem text={error} />
        {children(data)}
      </>
    );
  }
  if (!error) return <Loading />;
  return (
    <div class="state">
      <Problem text={error} />
      <button onClick={reload}>Try again</button>
    </div>
  );
}
