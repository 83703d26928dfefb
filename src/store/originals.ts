import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import path from 'node:path';
import type { Wish } from '../scase/types.js';
import { randomName, replaceFile, syncFolder, unlessMissing } from './durable.js';
import type { Instance } from './index/instances.js';
import type { StackEntry } from './index/stacks.js';
import type { Delivery } from './index/transfers.js';

const KEPT_VERSION = 1;
const ABOUT = 'about.json';
const DAY_MS = 86_400_000;

/** A decision that can be taken back, with all that the index knew of its images. */
export interface Decided {
  /** `stack` of series.json where it was filed, and null where it was discarded. */
  filedStack: string | null;
  /** The ID under which it waited, if it did. */
  stackId: number | null;
  entry: StackEntry;
  instances: Instance[];
  deliveries: Delivery[];
  wish: Wish;
  listed: number | null;
}

export interface Kept extends Decided {
  name: string;
  at: number;
}

const timeOf = (name: string): number => Number(name.split('-')[0]);

/** The originals of filed and discarded series, in a folder for each decision. A folder needs no index to be understood. */
export class Originals {
  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  /** Makes the folder that the spool's sweep will move the files to. Null where there is no room even for that. */
  async open(decided: Decided): Promise<string | null> {
    const name = `${Date.now()}-${randomName()}`;
    try {
      await mkdir(path.join(this.folder, name));
      await this.describe(name, decided);
      return name;
    } catch {
      this.drop(name);
      return null;
    }
  }

  describe(name: string, decided: Decided): Promise<void> {
    return replaceFile(this.pathOf(name, ABOUT), JSON.stringify({ ...decided, version: KEPT_VERSION }));
  }

  pathOf(name: string, file: string): string {
    return path.join(this.folder, name, file);
  }

  /** A file whose folder has gone meanwhile stays where it is. */
  async take(name: string, files: string[]): Promise<void> {
    for (const file of files) await unlessMissing(rename(file, this.pathOf(name, path.basename(file))));
    await unlessMissing(syncFolder(path.join(this.folder, name)));
  }

  /** Those that can be understood, oldest first. */
  async described(): Promise<Kept[]> {
    return (await Promise.all(this.names().map((name) => this.read(name)))).filter((each) => each !== null);
  }

  /** Those whose files are all there, oldest first. */
  async all(): Promise<Kept[]> {
    return (await this.described()).filter(({ name, instances }) => this.filesIn(name).length >= instances.length);
  }

  /** The folders of all other decisions. One that cannot be understood may be anyone's, and is named too. */
  namesBut(spared: Kept[]): string[] {
    return this.names().filter((name) => !spared.some((kept) => kept.name === name));
  }

  drop(name: string): void {
    rmSync(path.join(this.folder, name), { recursive: true, force: true });
  }

  expire(days: number, now: number): void {
    for (const name of this.names()) if (days === 0 || now - timeOf(name) >= days * DAY_MS) this.drop(name);
  }

  /** False if there is nothing left to give up. */
  dropOldest(): boolean {
    const [oldest] = this.names();
    if (oldest) this.drop(oldest);
    return oldest !== undefined;
  }

  private names(): string[] {
    return readdirSync(this.folder)
      .filter((name) => /^\d+-/.test(name))
      .sort((a, b) => timeOf(a) - timeOf(b));
  }

  private filesIn(name: string): string[] {
    try {
      return readdirSync(path.join(this.folder, name)).filter((file) => file.endsWith('.dcm'));
    } catch {
      // Another process has just made room.
      return [];
    }
  }

  private async read(name: string): Promise<Kept | null> {
    try {
      const { version, ...decided } = JSON.parse(await readFile(this.pathOf(name, ABOUT), 'utf8')) as Decided & {
        version: number;
      };
      return version === KEPT_VERSION ? { ...decided, name, at: timeOf(name) } : null;
    } catch {
      return null;
    }
  }
}
