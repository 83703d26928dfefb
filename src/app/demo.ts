import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { startPacs } from '../demo/pacs.js';
import { writeDemoStudies, type DemoStudies } from '../demo/studies.js';
import { sendFiles } from '../dimse/client/send.js';
import type { Address } from '../dimse/types.js';
import { listCases, type CaseEntry } from './cases.js';
import { configFrom, DEFAULT_FILE } from './config/load.js';
import { withNode, type Node } from './node.js';
import { createJob } from './pull/jobs.js';
import { runJob } from './pull/run.js';
import { reviewList, type ReviewEntry } from './review-list.js';
import { startServing } from './serve.js';
import { filesUnder } from './walk.js';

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

async function pullAndPush(node: Node, address: Address, studies: DemoStudies, say: Say): Promise<void> {
  const { ipp, paths } = studies.archived;
  const pacs = await startPacs({ aeTitle: PACS, paths, destinations: [address] });
  try {
    node.config.peers = configFrom(
      { peers: { pacs: { aeTitle: PACS, host: HOST, port: pacs.port } } },
      '.',
      'the demo',
    ).peers;
    say(`Pulling patient ${ipp} from a PACS on ${HOST}:${pacs.port}`);
    const [pulled] = (await runJob(node, createJob(node, [{ ipp, wish: {} }], { who: 'demo' }))).patients;
    if (pulled?.outcome !== 'complete') throw new Error(`The demo's pull failed. ${pulled?.problems.join(' ')}`);
  } finally {
    await pacs.close();
  }

  say(`Receiving a push of ${studies.pushed.length} images on ${HOST}:${address.port}`);
  const answers = await sendFiles(address, PACS, studies.pushed);
  if (answers.some(({ status }) => status !== 0)) throw new Error("The demo's push was refused. Check the disk.");
  for (const deadline = Date.now() + PATIENCE_MS; node.store.instances.countPending() > 0; await sleep(50)) {
    const problem = node.store.settings.get('problem');
    if (problem || Date.now() > deadline) throw new Error(`The demo's push was not filed. ${problem ?? ''}`);
  }
}

/** Runs a PACS and a node on loopback, in a new temporary folder that is left for the user to look at. */
export async function demo(say: Say): Promise<DemoResult> {
  const folder = await mkdtemp(path.join(tmpdir(), 'shoulderdb-demo-'));
  const [configFile, scans] = [path.join(folder, DEFAULT_FILE), path.join(folder, 'scans')];
  const settings = { dataDir: 'data', stateDir: 'state', intake: { settleSeconds: 0.2 } };
  await writeFile(configFile, stringify(settings));
  const config = configFrom(settings, folder, configFile);
  config.scp.port = 0; // Any free one.

  say('Generating CT studies of made-up patients');
  const studies = await writeDemoStudies(scans);
  return withNode(config, 'command', async (node) => {
    const serving = await startServing(node);
    try {
      await pullAndPush(node, { aeTitle: config.scp.aeTitle, host: HOST, port: serving.port }, studies, say);
    } finally {
      await serving.close();
      await rm(scans, { recursive: true });
    }
    const { dataDir } = config;
    const files = [];
    for await (const file of filesUnder(dataDir)) files.push(path.relative(dataDir, file));
    return { configFile, dataDir, files, cases: listCases(node.store), review: reviewList(node.store) };
  });
}
