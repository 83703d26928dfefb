import { spawn } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Address } from '../../src/dimse/types.js';
import { freePort } from './free-port.js';
import { findProgram } from './needs.js';
import { scratch } from './scratch.js';

export interface Archive {
  peer: Address;
  load(paths: string[]): Promise<void>;
  stop(): Promise<void>;
  /** Kills it, and starts it again with what it held. */
  restart?(): Promise<void>;
  /** Where its DICOMweb service is, if it has one. */
  url?: string;
}

export interface ArchiveOptions {
  destinations: Address[];
  /** It sends JPEG lossless as it is, or not at all. */
  keepsSyntax?: boolean;
  /** For dcmqrscp. */
  flags?: string[];
  /** For Orthanc. */
  settings?: object;
}

const HOST = '127.0.0.1';
const START_LIMIT_MS = 60_000;

const isOpen = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, HOST, () => socket.end());
    socket.on('error', () => {}).on('close', (failed) => resolve(!failed));
    socket.resume();
  });

/** Runs a server program until it listens on all its ports. Returns how to stop it. */
export async function startServer(program: string, args: string[], ports: number[]) {
  const child = spawn(findProgram(program) ?? program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-2000)));
  child.on('error', (error) => (log += error.message));
  const ended = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
  const stop = async () => {
    child.kill('SIGKILL');
    await ended;
  };
  const deadline = Date.now() + START_LIMIT_MS;
  for (const port of ports) {
    while (!(await isOpen(port))) {
      if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
        await stop();
        throw new Error(`${program} did not start:\n${log}`);
      }
      await sleep(25);
    }
  }
  return stop;
}

/**
 * Orthanc answers queries only from the AE titles in `destinations`. It has no setting for a bind address, so it is
 * told to serve no other host instead.
 */
export async function startOrthanc({ destinations, keepsSyntax, settings: more }: ArchiveOptions): Promise<Archive> {
  const folder = scratch();
  const peer = { aeTitle: 'ORTHANC', host: HOST, port: await freePort() };
  let httpPort = peer.port;
  while (httpPort === peer.port) httpPort = await freePort();
  const config = path.join(folder, 'orthanc.json');
  const settings = {
    StorageDirectory: folder,
    IndexDirectory: folder,
    SyncStorageArea: false,
    HttpPort: httpPort,
    RemoteAccessAllowed: false,
    DicomAet: peer.aeTitle,
    DicomPort: peer.port,
    DicomCheckCalledAet: true,
    DicomCheckModalityHost: true,
    TranscodeDicomProtocol: !keepsSyntax,
    DicomAlwaysAllowStore: false,
    DicomModalities: Object.fromEntries(destinations.map((to, i) => [`node${i}`, [to.aeTitle, to.host, to.port]])),
    ...more,
  };
  await writeFile(config, JSON.stringify(settings));
  const start = () => startServer('Orthanc', [config], [peer.port, httpPort]);
  let stop = await start();

  async function load(paths: string[]) {
    for (const file of paths) {
      const body = await readFile(file);
      const response = await fetch(`http://${HOST}:${httpPort}/instances`, { method: 'POST', body });
      const answer = await response.text();
      if (!response.ok) throw new Error(`Orthanc refused ${file}: ${answer}`);
    }
  }
  return {
    peer,
    load,
    url: `http://${HOST}:${httpPort}/dicom-web`,
    stop: () => stop(),
    restart: async () => void (await stop(), await sleep(1500), (stop = await start())),
  };
}
