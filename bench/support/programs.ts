// The receivers that are compared, each in a new folder and on free loopback ports.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { freePort } from '../../test/support/free-port.js';
import { PROGRAM_PATH } from '../../test/support/program.js';

export const HOST = '127.0.0.1';
export const AE_TITLE = 'SHOULDERDB';

const env = { ...process.env, TCP_NODELAY: '1', PATH: `${process.env.PATH}:/usr/sbin` };

export const run = (program: string, args: string[]) => promisify(execFile)(program, args, { env, maxBuffer: 2 ** 28 });

export async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export async function until(isDone: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 600_000; !(await isDone()); await sleep(15)) {
    if (Date.now() > deadline) throw new Error('Gave up waiting.');
  }
}

const isOpen = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(port, HOST, () => socket.end());
    socket
      .on('error', () => undefined)
      .on('close', (failed) => resolve(!failed))
      .resume();
  });

export interface Receiver {
  port: number;
  folder: string;
  peakMegabytes(): number;
  stop(): Promise<void>;
}

async function start(folder: string, port: number, program: string, args: string[]): Promise<Receiver> {
  const child = spawn(program, args, { env, stdio: 'ignore' });
  const ended = once(child, 'exit');
  await Promise.race([until(() => child.exitCode !== null || isOpen(port)), ended]);
  if (child.exitCode !== null) throw new Error(`${program} did not start.`);
  // What the last contender left to write must not be charged to this one.
  await Promise.all([run('sync', []), sleep(1000)]);
  return {
    ...{ port, folder },
    peakMegabytes: () =>
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1]) * 0.001024,
    async stop() {
      child.kill();
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}

export interface OurNode extends Receiver {
  command(...args: string[]): Promise<unknown>;
  /** Resolves once this many CT folders are filed. */
  filed(count?: number): Promise<void>;
}

export async function startNode(
  scratch: string,
  settings: Record<string, object> = {},
  prepare?: (node: Pick<OurNode, 'folder' | 'command'>) => unknown,
): Promise<OurNode> {
  const folder = mkdtempSync(path.join(scratch, 'node-'));
  const config = {
    intake: { settleSeconds: 0 },
    scp: { port: await freePort() },
    web: { port: await freePort() },
    ...settings,
  };
  const flags = ['--config', path.join(folder, 'shoulderdb.yaml')];
  writeFileSync(flags[1], JSON.stringify(config));
  const command = (...args: string[]) => run(process.execPath, [PROGRAM_PATH, ...args, ...flags]);
  await prepare?.({ folder, command });
  const audit = path.join(folder, 'state/audit.jsonl');
  function isFiled(count: number): boolean {
    const entries = existsSync(audit) ? readFileSync(audit, 'utf8') : '';
    if (entries.includes('"held"')) throw new Error(`The series was held: ${entries.slice(-400)}`);
    return entries.split('"action":"filed"').length > count;
  }
  const node = await start(folder, config.scp.port, process.execPath, [PROGRAM_PATH, 'serve', ...flags]);
  return { ...node, command, filed: (count = 1) => until(() => isFiled(count)) };
}

/** With its defaults, under which it syncs each image before it answers. */
export async function startOrthanc(scratch: string, destinationPort = 104): Promise<Receiver> {
  const [folder, port] = [mkdtempSync(path.join(scratch, 'orthanc-')), await freePort()];
  const config = path.join(folder, 'orthanc.json');
  const settings = {
    StorageDirectory: folder,
    IndexDirectory: folder,
    DicomPort: port,
    HttpServerEnabled: false,
    Plugins: [],
  };
  writeFileSync(config, JSON.stringify({ ...settings, DicomModalities: { node: [AE_TITLE, HOST, destinationPort] } }));
  return start(folder, port, 'Orthanc', [config]);
}

export async function startStorescp(scratch: string): Promise<Receiver> {
  const [folder, port] = [mkdtempSync(path.join(scratch, 'storescp-')), await freePort()];
  return start(folder, port, 'storescp', ['+B', '+xa', '--output-directory', folder, String(port)]);
}

export const send = ({ port }: Receiver, paths: string[], flags: string[] = []) =>
  run('storescu', ['--required', ...flags, '-aec', AE_TITLE, HOST, String(port), ...paths]);

export async function using<R extends Receiver, T>(
  starting: Promise<R>,
  work: (receiver: R) => Promise<T>,
): Promise<T> {
  const receiver = await starting;
  try {
    return await work(receiver);
  } finally {
    await receiver.stop();
  }
}
