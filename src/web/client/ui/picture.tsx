import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

/** `source` is `/review/:id` or `/series/:folder`. Another `version` loads it again. */
export function Picture({
  source,
  version,
  otherwise,
}: {
  source: string;
  version: number;
  otherwise: string;
}): JSX.Element {
  const [failed, setFailed] = useState(false);
  if (failed) return <div class="preview none">{otherwise}</div>;
  return (
    <img
      class="preview"
      loading="lazy"
      alt="A picture of the series"
      src={`/api${source}/picture.png?v=${version}`}
      onError={() => setFailed(true)}
    />
  );
}
