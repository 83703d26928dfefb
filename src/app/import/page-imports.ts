// An import through the page: the files are uploaded one by one, and then take the way of `import`.
import path from 'node:path';
import type { FileNote } from '../../import/account.js';
import { INTERRUPTED } from '../../import/paths-import.js';
import type { Wish } from '../../scase/types.js';
import { errorCode, UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { Errands, type Errand } from '../serve/errands.js';
import { importPaths, type ImportResult } from './import.js';

export type PageImport = Errand<ImportResult>;

const STOPPED =
  'The import was stopped. The images that it had read are still filed or held: see the inbox and Recently filed. Drop the files again for the rest.';
const [LONGEST_PART, MOST_PARTS] = [255, 32];

/** The folders of a file's name count, since they may give its group, side and IPP. */
function checkedParts(name: string): string[] {
  const parts = name.split('/');
  const isPlain = (part: string): boolean =>
    !/^\.{0,2}$|[\\\p{Cc}]/u.test(part) && Buffer.byteLength(part) <= LONGEST_PART;
  if (parts.every(isPlain) && parts.length <= MOST_PARTS) return parts;
  throw new UsageError('A file has a name that cannot be stored. Pack its folder in a zip, and import that.');
}

export class PageImports {
  readonly errands: Errands<ImportResult>;

  constructor(private readonly node: Node) {
    this.errands = new Errands('import', (id) => node.store.uploads.drop(id));
  }

  async begin(who: string): Promise<PageImport> {
    const errand = this.errands.open(await this.node.store.uploads.begin(), who);
    return Object.assign(errand, { progress: { done: 0, total: 0, status: 'files uploaded' } });
  }

  async upload(id: string, name: string, chunks: AsyncIterable<Uint8Array>): Promise<{ bytes: number }> {
    this.stillOpen(id);
    const bytes = await this.node.store.uploads
      .add(id, checkedParts(name), this.whileOpen(id, chunks))
      .catch((error: unknown) => {
        if (!['EEXIST', 'ENOTDIR'].includes(errorCode(error))) throw error;
        throw new UsageError('Two of the files have one name. Import them one after the other.');
      });
    this.stillOpen(id).progress!.done++;
    return { bytes };
  }

  /** A series that lacks its last files shows no gap, so the sender has to say how many it meant. */
  start(id: string, files: number, wish: Wish): PageImport {
    const { progress, who } = this.stillOpen(id);
    if (progress!.done !== files)
      throw new UsageError(
        `${progress!.done} of ${files} files have arrived, so nothing was imported. Send them again.`,
      );
    const { uploads } = this.node.store;
    const folder = uploads.folderOf(id);
    const asSent = (note: FileNote): FileNote => ({ ...note, path: path.relative(folder, note.path) });
    return this.errands.start(id, async (errand, signal) => {
      const onProgress = (done: number, total: number, status: string): void => {
        errand.progress = { done, total, status: status || 'files read' };
      };
      const result = await importPaths(this.node, { paths: [folder], wish, who }, { signal, onProgress }).finally(() =>
        uploads.drop(id),
      );
      const problems = result.problems.map((problem) => (problem === INTERRUPTED ? STOPPED : problem));
      return { ...result, problems, ignored: result.ignored.map(asSent), refused: result.refused.map(asSent) };
    });
  }

  private stillOpen(id: string): PageImport {
    const errand = this.errands.touch(id);
    if (errand.state !== 'open') throw new UsageError('This import has begun. Begin another for further files.');
    return errand;
  }

  private async *whileOpen(id: string, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.stillOpen(id);
      yield chunk;
    }
  }
}
