// Gathers what was dropped or chosen, and sends it to the node. The browser streams each file from its disk.
import type { PageImport } from '../../contract.js';
import { failureIn, post } from '../api.js';

export interface Chosen {
  /** With the folders that it was dropped in, which may give its group and side. */
  name: string;
  file: File;
}

const LANES = 3;

async function filesIn(entry: FileSystemEntry): Promise<Chosen[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Chosen[][] = [];
  // A reader gives a folder's entries a hundred at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found.flat();
    for (const each of entries) found.push(await filesIn(each));
  }
}

export const chosenIn = (files: FileList | null): Chosen[] =>
  [...(files ?? [])].map((file) => ({ name: file.webkitRelativePath || file.name, file }));

export async function droppedIn({ items, files }: DataTransfer): Promise<Chosen[]> {
  const entries = [...items].filter(({ kind }) => kind === 'file').map((item) => item.webkitGetAsEntry());
  return entries.every((entry) => entry !== null) ? (await Promise.all(entries.map(filesIn))).flat() : chosenIn(files);
}

/** Unlike `fetch`, this tells how much has been sent. */
function send(id: string, { name, file }: Chosen, onBytes: (more: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    let sent = 0;
    request.upload.onprogress = ({ loaded }) => {
      onBytes(loaded - sent);
      sent = loaded;
    };
    request.onloadend = () =>
      request.status === 200
        ? resolve()
        : reject(
            new Error(
              `${name} was not sent, so nothing was imported. ${failureIn(request.status, request.responseText)}`,
            ),
          );
    request.open('PUT', `/api/imports/${id}/files?name=${encodeURIComponent(name)}`);
    request.send(file);
  });
}

/** The import begins only once every file has arrived. */
export async function upload(files: Chosen[], wish: object, onBytes: (sent: number) => void): Promise<void> {
  const { id } = await post<PageImport>('/imports');
  const queue = files.toReversed();
  let sent = 0;
  const lane = async (): Promise<void> => {
    for (let next = queue.pop(); next; next = queue.pop()) await send(id, next, (more) => onBytes((sent += more)));
  };
  const warn = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', warn);
  try {
    await Promise.all(Array.from({ length: LANES }, lane));
    await post(`/imports/${id}/start`, { files: files.length, ...wish });
  } catch (error) {
    queue.length = 0;
    await post(`/imports/${id}/drop`).catch(() => undefined);
    throw error;
  } finally {
    removeEventListener('beforeunload', warn);
  }
}
