import { chmodSync, mkdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { Audit } from './audit.js';
import { Cases } from './index/cases.js';
import { Db } from './index/database.js';
import { Instances } from './index/instances.js';
import { Jobs } from './index/jobs.js';
import { Links } from './index/links.js';
import { Losses } from './index/losses.js';
import { Retrievals } from './index/retrievals.js';
import { Settings } from './index/settings.js';
import { Stacks } from './index/stacks.js';
import { Studies } from './index/studies.js';
import { Transfers } from './index/transfers.js';
import { Originals } from './originals.js';
import { PageLink } from './page-link.js';
import { Previews } from './previews.js';
import { Processes } from './processes.js';
import { Space } from './space.js';
import { Spool } from './spool/spool.js';
import { WriterLock } from './tree/writer-lock.js';
import { Uploads } from './uploads.js';

const OWNER_ONLY = 0o700;

/** Everything under stateDir and dataDir. Several processes may have it open; one writes the tree at a time. */
export class Store {
  readonly db: Db;
  readonly settings: Settings;
  readonly transfers: Transfers;
  readonly losses: Losses;
  readonly instances: Instances;
  readonly studies: Studies;
  readonly retrievals: Retrievals;
  readonly stacks: Stacks;
  readonly cases: Cases;
  readonly jobs: Jobs;
  readonly links: Links;
  readonly processes: Processes;
  readonly audit: Audit;
  readonly space: Space;
  readonly spool: Spool;
  readonly originals: Originals;
  readonly previews: Previews;
  readonly pageLink: PageLink;
  readonly uploads: Uploads;
  readonly writerLock: WriterLock;

  constructor(
    readonly stateDir: string,
    readonly dataDir: string,
    reserveMegabytes = 0,
  ) {
    mkdirSync(stateDir, { recursive: true });
    if ((statSync(stateDir).mode & 0o777) !== OWNER_ONLY) chmodSync(stateDir, OWNER_ONLY);
    this.db = new Db(path.join(stateDir, 'index.sqlite'));
    this.settings = new Settings(this.db);
    this.transfers = new Transfers(this.db);
    this.losses = new Losses(this.db);
    this.instances = new Instances(this.db);
    this.studies = new Studies(this.db, this.instances);
    this.retrievals = new Retrievals(this.db);
    this.stacks = new Stacks(this.db, this.instances);
    this.cases = new Cases(this.db);
    this.links = new Links(this.db);
    this.processes = new Processes(path.join(stateDir, 'run'));
    this.jobs = new Jobs(this.db, this.processes);
    this.audit = new Audit(this);
    this.previews = new Previews(path.join(stateDir, 'previews'), this.db);
    this.pageLink = new PageLink(path.join(stateDir, 'page-link'));
    this.originals = new Originals(path.join(stateDir, 'originals'));
    this.space = new Space(stateDir, dataDir, reserveMegabytes, () => this.originals.dropOldest());
    this.uploads = new Uploads(path.join(stateDir, 'uploads'), this.space);
    this.spool = new Spool(this);
    this.writerLock = new WriterLock(stateDir, dataDir);
  }

  /** Waits its turn, among this process's tasks and other processes alike, to judge the spool and open the tree. */
  async asWriter<T>(work: () => Promise<T>): Promise<T> {
    const lock = await this.processes.take('writer', Infinity);
    try {
      return await work();
    } finally {
      lock?.release();
    }
  }

  close(): void {
    this.processes.close();
    this.db.close();
  }
}
