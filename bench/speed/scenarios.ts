import {
  closeSync,
  fdatasyncSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeSync,
} from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { quantile } from '../../src/common/statistics.js';
import { withAssociation } from '../../src/dimse/client/association.js';
import { VERIFICATION, verify } from '../../src/dimse/client/verify.js';
import { freePort } from '../../test/support/free-port.js';
import {
  AE_TITLE,
  HOST,
  run,
  seconds,
  send,
  startNode,
  startOrthanc,
  startStorescp,
  using,
  type OurNode,
  type Receiver,
} from '../support/programs.js';
import { writeShoulder } from '../support/series.js';
import { fillTree } from './many-cases.js';

export interface Setting {
  scratch: string;
  slices: Int16Array[];
  paths: string[];
}

/** Figures by name. One that is named `x / y` is a ratio within the round. */
export type Round = () => Promise<Record<string, number>>;

const RECEIVING_ONLY = { intake: { settleSeconds: 3600 } };

function syncedWrites({ scratch, paths }: Setting): Promise<number> {
  const [folder, bytes] = [mkdtempSync(path.join(scratch, 'disk-')), readFileSync(paths[0])];
  const parent = openSync(folder, 'r');
  return seconds(() => {
    for (const index of paths.keys()) {
      const file = openSync(path.join(folder, String(index)), 'w');
      writeSync(file, bytes);
      fdatasyncSync(file);
      closeSync(file);
      fsyncSync(parent);
    }
  }).finally(() => (closeSync(parent), rmSync(folder, { recursive: true })));
}

async function race(
  scratch: string,
  images: number,
  sending: (to: Receiver) => Promise<unknown>,
): Promise<Record<string, number>> {
  const rate = async (starting: Promise<Receiver>): Promise<number> =>
    images / (await using(starting, (to) => seconds(() => sending(to))));
  const [ours, orthanc] = [await rate(startNode(scratch, RECEIVING_ONLY)), await rate(startOrthanc(scratch))];
  return { 'shoulderdb, images/s': ours, 'Orthanc, images/s': orthanc, 'shoulderdb / Orthanc': ours / orthanc };
}

function echoesUntil(node: OurNode, done: Promise<unknown>): Promise<number[]> {
  let isDone = false;
  void done.finally(() => (isDone = true)).catch(() => undefined);
  return withAssociation(
    { aeTitle: AE_TITLE, host: HOST, port: node.port },
    'BENCH',
    [VERIFICATION],
    async (association) => {
      const times = [];
      for (; !isDone; await sleep(20)) times.push(1000 * (await seconds(() => verify(association))));
      return times;
    },
  );
}

async function filing(
  node: OurNode,
  paths: string[],
  flags: string[] = [],
): Promise<Record<'seconds' | 'megabytes' | 'echoMs', number>> {
  const start = performance.now();
  await send(node, paths, flags);
  const done = node.filed().then(() => (performance.now() - start) / 1000);
  // The echoes go on while the originals are deleted and the workbook is written.
  const echoes = await echoesUntil(
    node,
    done.then(() => sleep(1500)),
  );
  return { seconds: await done, megabytes: node.peakMegabytes(), echoMs: quantile(echoes, 0.99) };
}

async function filingRace(
  { scratch }: Setting,
  paths: string[],
  flags: string[] = [],
): Promise<Record<string, number>> {
  const ours = await using(startNode(scratch), (node) => filing(node, paths, flags));
  const orthanc = await using(startOrthanc(scratch), (to) => seconds(() => send(to, paths, flags)));
  return {
    ...{
      'first byte to filed, s': ours.seconds,
      'Orthanc storing, s': orthanc,
      'filed / Orthanc': ours.seconds / orthanc,
    },
    ...{ 'peak memory, MB': ours.megabytes, 'C-ECHO p99, ms': ours.echoMs },
  };
}

/** Each prepares, and gives the round to repeat. */
export const SCENARIOS: Record<string, (setting: Setting) => Round | Promise<Round>> = {
  receive: (setting) => async () => {
    const { scratch, paths } = setting;
    const figures = await race(scratch, paths.length, (to) => send(to, paths));
    const storescp = await using(startStorescp(scratch), (to) => seconds(() => send(to, paths)));
    return {
      ...figures,
      'storescp +B (no sync), images/s': paths.length / storescp,
      'the disk, synced files/s': paths.length / (await syncedWrites(setting)),
    };
  },

  file: (setting) => () => filingRace(setting, setting.paths),

  'association-per-image':
    ({ scratch, paths }) =>
    () =>
      race(scratch, 60, async (to) => {
        for (const file of paths.slice(0, 60)) await send(to, [file]);
      }),

  'ten-senders':
    ({ scratch, paths }) =>
    () =>
      race(scratch, paths.length, (to) =>
        Promise.all(
          Array.from({ length: 10 }, (_, sender) =>
            send(
              to,
              paths.filter((_, n) => n % 10 === sender),
            ),
          ),
        ),
      ),

  async 'jpeg-lossless'(setting) {
    const folder = path.join(setting.scratch, 'jpeg');
    mkdirSync(folder);
    const paths = setting.paths.map((file) => path.join(folder, path.basename(file)));
    await Promise.all(
      [0, 1].map(async (lane) => {
        for (let n = lane; n < paths.length; n += 2) await run('dcmcjpeg', [setting.paths[n], paths[n]]);
      }),
    );
    return () => filingRace(setting, paths, ['--propose-lossless']);
  },

  pull:
    ({ scratch, paths }) =>
    async () => {
      const port = await freePort();
      return using(startOrthanc(scratch, port), async (orthanc) => {
        const storing = await seconds(() => send(orthanc, paths));
        const settings = { scp: { port }, peers: { pacs: { aeTitle: 'ORTHANC', host: HOST, port: orthanc.port } } };
        const pulling = await using(startNode(scratch, settings), (node) =>
          seconds(() => node.command('pull', '800001')),
        );
        return { 'pulled from Orthanc and filed, s': pulling, 'pulled / Orthanc storing': pulling / storing };
      });
    },

  '6000-slices'({ scratch, slices, paths }) {
    const many = writeShoulder(path.join(scratch, 'many'), slices, { repeats: 10 });
    return async () => {
      const [few, lots] = [
        await using(startNode(scratch), (node) => filing(node, paths)),
        await using(startNode(scratch), (node) => filing(node, many)),
      ];
      return {
        'first byte to filed, s': lots.seconds,
        '6,000 / 600 slices': lots.seconds / few.seconds,
        'peak memory, MB': lots.megabytes,
      };
    };
  },

  '5000-cases':
    ({ scratch, paths }) =>
    async () => {
      const empty = await using(startNode(scratch), (node) => filing(node, paths));
      return using(startNode(scratch, {}, fillTree(5000)), async (node) => {
        const [status, cases] = [
          await seconds(() => node.command('status')),
          await seconds(() => node.command('cases')),
        ];
        const full = await filing(node, paths);
        return {
          'status, s': status,
          'cases, s': cases,
          'filing with 5,000 / with none': full.seconds / empty.seconds,
          'C-ECHO p99, ms': full.echoMs,
        };
      });
    },
};
