import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { startPacs } from '../../demo/pacs.js';
import { writeDemoStudies, writePageStudies } from '../../demo/studies.js';
import { sendFiles } from '../../dimse/client/send.js';
import type { Address } from '../../dimse/types.js';
import { filesUnder } from '../../import/walk.js';
import { listCases, type CaseEntry } from '../browse/cases.js';
import { configFrom, DEFAULT_FILE } from '../config/load.js';
import { withNode, type Node } from '../node.js';
import { createJob } from '../pull/jobs.js';
import { runJob } from '../pull/run.js';
import { reviewList, type ReviewEntry } from '../review/list.js';
import { startServing, type StartPage } from '../serve/serve.js';

const HOST = '127.0.0.1';
const PACS = 'DEMOPACS';
const PATIENCE_MS = 120_000;

export interface DemoResult {
  configFile: string;
  dataDir: string;
  /** Relative to dataDir. */
  files: string[];
  cases: CaseEntry[];
  review: ReviewEntry[];
}

type Say = (step: string) => void;

/** What `demo --serve` adds. */
export interface Hosting {
  startPage: StartPage;
  /** The node and its PACS stay up until this ends. */
  stay(result: DemoResult & { page: string | null; unpulledIpp: string }): Promise<void>;
}

async function pull(node: Node, ipp: string): Promise<void> {
  const [pulled] = (await runJob(node, createJob(node, [{ ipp, wish: {} }], { who: 'demo' }))).patients;
  if (pulled?.outcome !== 'complete') throw new Error(`The demo's pull failed. ${pulled?.problems.join(' ')}`);
}

async function push({ store }: Node, address: Address, paths: string[]): Promise<void> {
  const answers = await sendFiles(address, PACS, paths);
  if (answers.some(({ status }) => status !== 0)) throw new Error("The demo's push was refused. Check the disk.");
  for (const deadline = Date.now() + PATIENCE_MS; store.instances.countPending() > 0; await sleep(50)) {
    const problem = store.settings.get('problem');
    if (problem || Date.now() > deadline) throw new Error(`The demo's push was not filed. ${problem ?? ''}`);
  }
}

async function resultOf({ store }: Node, configFile: string): Promise<DemoResult> {
  const { dataDir } = store;
  const files = [];
  for await (const file of filesUnder(dataDir)) files.push(path.relative(dataDir, file));
  return { configFile, dataDir, files, cases: listCases(store), review: reviewList(store) };
}

/** Runs a PACS and a node on loopback, in a new temporary folder that is left for the user to look at. */
export async function demo(say: Say, hosting?: Hosting): Promise<DemoResult> {
  const folder = await mkdtemp(path.join(tmpdir(), 'shoulderdb-demo-'));
  const [configFile, scans] = [path.join(folder, DEFAULT_FILE), path.join(folder, 'scans')];
  const settings = { dataDir: 'data', stateDir: 'state', intake: { settleSeconds: 0.2 } };
  await writeFile(configFile, stringify(settings));
  const config = configFrom(settings, folder, configFile);
  config.scp.port = config.web.port = 0; // Any free ones.

  say('Generating CT studies of made-up patients');
  const { archived, pushed } = await writeDemoStudies(scans);
  const extra = hosting && (await writePageStudies(scans));
  pushed.push(...(extra?.pushed ?? []));
  const destinations: Address[] = [];
  const pacs = await startPacs({
    aeTitle: PACS,
    paths: [...archived.paths, ...(extra?.archived.paths ?? [])],
    destinations,
  });
  const peers = { pacs: { aeTitle: PACS, host: HOST, port: pacs.port } };
  config.peers = configFrom({ peers }, folder, configFile).peers;

  return withNode(config, 'command', async (node) => {
    const serving = await startServing(node, undefined, hosting?.startPage);
    try {
      const address = { aeTitle: config.scp.aeTitle, host: HOST, port: serving.port };
      destinations.push(address);
      say(`Pulling patient ${archived.ipp} from a PACS on ${HOST}:${pacs.port}`);
      await pull(node, archived.ipp);
      say(`Receiving a push of ${pushed.length} images on ${HOST}:${address.port}`);
      await push(node, address, pushed);
      if (extra) {
        const page = await node.store.pageLink.read();
        await hosting.stay({ ...(await resultOf(node, configFile)), page, unpulledIpp: extra.archived.ipp });
      }
    } finally {
      await serving.close();
    }
    return resultOf(node, configFile);
  }).finally(async () => {
    await pacs.close();
    await rm(scans, { recursive: true });
  });
}
