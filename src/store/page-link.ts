import { readFile, rm } from 'node:fs/promises';
import { replaceFile, unlessMissing } from './durable.js';

/** The link to the running page. It holds the token, so only the owner may read it. */
export class PageLink {
  constructor(private readonly file: string) {}

  read(): Promise<string | null> {
    return unlessMissing(readFile(this.file, 'utf8'));
  }

  write(link: string): Promise<void> {
    return replaceFile(this.file, link, 0o600);
  }

  remove(): Promise<void> {
    return rm(this.file, { force: true });
  }
}
