import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Attribute, Attributes } from '../../../app/view/types.js';
import { useApi } from '../hooks.js';
import { When } from '../ui/states.js';
import './attributes.css';

interface Props {
  source: string;
  version: string;
  index: number;
  onClose: () => void;
}

const INDENT_PX = 10;

/** So that `slice thickness` finds SliceThickness, and `00180050` finds (0018,0050). */
const plain = (text: string): string => text.toLowerCase().replace(/[\s(),]/g, '');

/** SOPInstanceUID reads as SOP Instance UID, which can also wrap. */
const inWords = (keyword: string): string => keyword.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ');

/** The rows that match, each with all that it holds if it is a sequence. */
function matching(rows: Attribute[], search: string): Attribute[] {
  const wanted = plain(search);
  let openDepth = Infinity;
  return rows.filter(({ tag, name, value, depth }) => {
    if (depth > openDepth) return true;
    const isMatch = [tag, name, value].some((text) => plain(text).includes(wanted));
    openDepth = isMatch ? depth : Infinity;
    return isMatch;
  });
}

function Rows({ rows }: { rows: Attribute[] }): JSX.Element {
  if (rows.length === 0) return <p class="muted">No attribute matches.</p>;
  return (
    <table>
      <thead>
        <tr>
          <th>Attribute</th>
          <th>Value</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ tag, name, vr, value, depth }) => (
          <tr>
            <td style={{ paddingLeft: `${(depth + 1) * INDENT_PX}px` }}>
              {inWords(name)} <code class="muted">{`${tag} ${vr}`}</code>
            </td>
            <td>{value}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The header of the slice in view. The last one stays until the next has come, and the heading says which it is. */
export function AttributeList({ source, version, index, onClose }: Props): JSX.Element {
  const loaded = useApi<Attributes>(`${source}/images/${index}/attributes?version=${version}`, { keep: true });
  const [search, setSearch] = useState('');
  return (
    <section class="attributes" aria-label="Attributes">
      <div class="row">
        <h2>{`Slice ${(loaded.data?.index ?? index) + 1}`}</h2>
        <input
          class="grow"
          type="search"
          aria-label="Find an attribute"
          placeholder="Name, tag or value"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <button class="quiet" onClick={onClose}>
          Close
        </button>
      </div>
      <div class="attribute-rows">
        <When loaded={loaded}>
          {({ attributes, leftOut }) => (
            <>
              <Rows rows={matching(attributes, search)} />
              {leftOut > 0 && <p class="warn">{`The list is cut short. Lines left out: ${leftOut}.`}</p>}
            </>
          )}
        </When>
      </div>
    </section>
  );
}
