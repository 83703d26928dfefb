import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Ask, PullEntry } from '../../../app/pull/control.js';
import type { Worklist } from '../../../app/pull/worklist/worklist.js';
import { post } from '../api.js';
import { useAction } from '../hooks.js';
import { Problem } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { NO_WISH, WishFields, wishIn } from '../ui/wish.js';
import { counted, forPage } from '../ui/words.js';
import { Cohort } from './cohort.js';
import { Found } from './found.js';

const MAX_FILE_BYTES = 5 * 1024 ** 2;

async function uploadOf(file: File): Promise<object> {
  if (file.size > MAX_FILE_BYTES)
    throw new Error(`${file.name} is larger than 5 MB. Give a CSV, xlsx or text file of IPPs.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { name: file.name, base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) };
}

export function PullForm({ peers, onQueued }: { peers: string[]; onQueued: () => void }): JSX.Element {
  const [text, setText] = useState('');
  const [options, setOptions] = useState({ peer: peers[0]!, date: '' });
  const [wish, setWish] = useState(NO_WISH);
  const [list, setList] = useState<(Worklist & { source: string }) | null>(null);
  const [sheet, setSheet] = useState('');
  const [isOver, setOver] = useState(false);
  const [reading, pulling] = [useAction(), useAction()];
  const chooser = useRef<HTMLInputElement>(null);
  const { peer } = options;
  const date = options.date.trim() || undefined;

  const read = (file?: File): void =>
    reading.run(async () => {
      setList(null);
      if (file) setText('');
      setList({
        ...(await post<Worklist>(
          '/pulls/list',
          file ? { ...(await uploadOf(file)), sheet: sheet.trim() || undefined } : { text },
        )),
        source: file?.name ?? '',
      });
    });
  const pull = (rows: Ask[], studyUid?: string): void =>
    pulling.run(async () => {
      const { id } = await post<PullEntry>('/pulls', {
        rows,
        wish: wishIn(wish),
        peer,
        studyUid,
        date: studyUid ? undefined : date,
      });
      toast(`Pull ${id} is queued.`);
      onQueued();
      if (studyUid) return;
      setList(null);
      setText('');
    });
  const set = (name: keyof typeof options) => (event: { currentTarget: { value: string } }) =>
    setOptions({ ...options, [name]: event.currentTarget.value });
  const choice = (label: string, name: keyof typeof options, words: Record<string, string>): JSX.Element => (
    <label>
      {label}
      <select aria-label={label} value={options[name]} onChange={set(name)}>
        {Object.entries(words).map(([value, word]) => (
          <option value={value}>{word}</option>
        ))}
      </select>
    </label>
  );

  return (
    <div
      class="pull-stack"
      onDragOver={(event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        const file = event.dataTransfer?.files[0];
        if (!file) return;
        event.preventDefault();
        setOver(false);
        read(file);
      }}
    >
      <section class={`panel pull-form ${isOver ? 'over' : ''}`}>
        <label>
          IPPs
          <textarea
            aria-label="IPPs"
            rows={3}
            spellcheck={false}
            placeholder="Type or paste IPPs, or drop a CSV, xlsx or text list here"
            value={text}
            onInput={(event) => {
              setText(event.currentTarget.value);
              setList(null);
            }}
            onKeyDown={(event) => {
              if (event.key === 'Escape') event.currentTarget.blur();
              if (event.key !== 'Enter' || event.shiftKey) return;
              event.preventDefault();
              if (text.trim()) read();
            }}
          />
        </label>
        <div class="row">
          {choice('Peer', 'peer', Object.fromEntries(peers.map((name) => [name, name])))}
          <WishFields wish={wish} onChange={setWish} />
          <label class="grow">
            Date
            <input placeholder="2024 or FROM..TO" onChange={set('date')} />
          </label>
        </div>
        <div class="row">
          <button class={list ? '' : 'primary'} disabled={reading.busy || !text.trim()} onClick={() => read()}>
            Find <kbd>Enter</kbd>
          </button>
          <button disabled={reading.busy} onClick={() => chooser.current?.click()}>
            Choose a list
          </button>
          <input
            aria-label="Sheet"
            placeholder="Sheet, if not the first"
            value={sheet}
            onInput={(event) => setSheet(event.currentTarget.value)}
          />
          <span class="muted">A list's own side, group and date come first.</span>
          <input
            ref={chooser}
            type="file"
            hidden
            onChange={({ currentTarget: input }) => {
              if (input.files?.[0]) read(input.files[0]);
              input.value = '';
            }}
          />
        </div>
        <Problem text={reading.error} />
      </section>
      {!list && <Cohort peer={peer} date={date} wish={wishIn(wish)} onQueued={onQueued} />}
      {list && (
        <section class="panel" aria-label="On the PACS">
          <div class="row">
            <h2>{counted(list.asks.length, 'patient')}</h2>
            <span class="muted grow">{list.source}</span>
            <button class="primary" disabled={pulling.busy} onClick={() => pull(list.asks)}>
              Pull all
            </button>
          </div>
          {list.ignored.length > 0 && <p class="warn">These columns are not used: {list.ignored.join(', ')}.</p>}
          {list.notices.length > 0 && <p class="warn">{forPage(list.notices.join(' '))}</p>}
          <Problem text={pulling.error} />
          <Found
            key={`${peer} ${date}`}
            asks={list.asks}
            peer={peer}
            date={date}
            onPull={({ ipp, wish }, studyUid) => pull([{ ipp, wish }], studyUid)}
          />
        </section>
      )}
    </div>
  );
}
