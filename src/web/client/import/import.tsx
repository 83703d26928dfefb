import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { PageImport } from '../../contract.js';
import { messageOf } from '../api.js';
import { useAction, useApi } from '../hooks.js';
import { ErrandHead, Progress } from '../ui/errand.js';
import { Problem, When } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { NO_WISH, WishFields, wishIn } from '../ui/wish.js';
import { Account } from './account.js';
import { chosenIn, droppedIn, upload, type Chosen } from './upload.js';
import './import.css';

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

export function ImportScreen(): JSX.Element {
  const loaded = useApi<PageImport[]>('/imports', { live: true });
  const [wish, setWish] = useState(NO_WISH);
  const [bytes, setBytes] = useState({ done: 0, total: 0 });
  const [isOver, setOver] = useState(false);
  const [zips, folder] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const action = useAction();

  const take = (gathering: Chosen[] | Promise<Chosen[]>): void => {
    if (action.busy) return toast('Those files were not taken. Wait until this upload has ended, and drop them again.');
    action.run(async () => {
      const files = await gathering;
      if (files.length === 0) throw new Error('There is no file in that. Drop zips, DICOM files or a folder of them.');
      const total = files.reduce((sum, { file }) => sum + file.size, 0);
      setBytes({ done: 0, total });
      await upload(files, wishIn(wish), (done) => setBytes({ done, total })).catch((error: unknown) => {
        if (location.hash !== '#/import')
          toast({ text: messageOf(error), links: [{ title: 'Import', href: '#/import' }] });
        throw error;
      });
      // A side is one patient's, and must not pass to the next drop unseen.
      setWish(NO_WISH);
      loaded.reload();
    });
  };
  const onChange = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    take(chosenIn(input.files));
    input.value = '';
  };

  return (
    <div
      class="page import"
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        if (event.dataTransfer) take(droppedIn(event.dataTransfer));
      }}
    >
      <h1>Import</h1>
      <section class={`panel drop ${isOver ? 'over' : ''}`}>
        <h2>Drop zips, DICOM files or a folder here</h2>
        <p class="muted">
          A side or group that you choose first holds for all of it. Otherwise folder names and the images decide.
        </p>
        <div class="row">
          <WishFields wish={wish} onChange={setWish} />
          <button class="primary" disabled={action.busy} onClick={() => zips.current?.click()}>
            Choose files
          </button>
          <button disabled={action.busy} onClick={() => folder.current?.click()}>
            Choose a folder
          </button>
        </div>
        <input ref={zips} type="file" aria-label="Files" multiple hidden onChange={onChange} />
        <input ref={folder} type="file" aria-label="Folder" {...{ webkitdirectory: true }} hidden onChange={onChange} />
      </section>
      {action.busy && (
        <Progress
          {...bytes}
          text={`${megabytes(bytes.done)} of ${megabytes(bytes.total)} MB sent. Keep this tab open.`}
        />
      )}
      <Problem text={action.error} />
      <When loaded={loaded}>
        {(all) =>
          all.map((errand) => (
            <article class="panel" key={errand.id}>
              <ErrandHead kind="imports" errand={errand} onDropped={loaded.reload} />
              {errand.result && <Account result={errand.result} />}
            </article>
          ))
        }
      </When>
    </div>
  );
}
