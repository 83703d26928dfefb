import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { afterAll } from 'vitest';
import { stringify } from 'yaml';
import { freePort } from './free-port.js';
import { PROGRAM_PATH } from './program.js';
import { scratch } from './scratch.js';
import { STAND_IN_FLAGS, type Observer } from './stand-in/paths.js';

const PATIENCE_MS = 90_000;

export type Site = Awaited<ReturnType<typeof createSite>>;

const running = new Map<ChildProcess, Promise<unknown>>();
afterAll(async () => {
  for (const child of running.keys()) child.kill('SIGKILL');
  await Promise.all(running.values());
});

function launch(cwd: string, program: string[], args: string[]) {
  const env = { ...process.env, SHOULDERDB_CONFIG: path.join(cwd, 'shoulderdb.yaml') };
  const child = spawn(process.execPath, [...program, ...args], { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exit = new Promise<number | null>((resolve) => child.on('close', resolve)).finally(() => running.delete(child));
  running.set(child, exit);
  return { child, output, exit };
}

function accepts(port: number) {
  return new Promise<boolean>((resolve) => {
    const socket = connect(port, '127.0.0.1', () => socket.end(() => resolve(true)));
    socket.on('error', () => resolve(false)).resume();
  });
}

/** Polls until `isDone`; gives up before vitest does, so that the failure can say what was awaited. */
export async function until(isDone: () => boolean | Promise<boolean>, awaited: () => string) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await isDone())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${awaited()}`);
    await sleep(100);
  }
}

/** Every file under a folder, as sorted relative paths. */
export function filesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .flatMap((entry) =>
        entry.isDirectory()
          ? filesUnder(path.join(folder, entry.name)).map((file) => path.join(entry.name, file))
          : entry.name,
      )
      .sort();
  } catch (error: any) {
    // A node that is running moves folders meanwhile.
    if (error.code === 'ENOENT') return [];
    throw error;
  }
}

/** A look at the index, which costs far less than starting `status`. */
function isBusy(stateDir: string) {
  const file = path.join(stateDir, 'index.sqlite');
  if (!existsSync(file)) return false;
  const index = new Database(file, { readonly: true });
  try {
    return index.prepare('SELECT 1 FROM instances WHERE stackId IS NULL').get() !== undefined;
  } finally {
    index.close();
  }
}

/** A scratch installation, driven through the built command line. Overrides are merged into each section. */
export async function createSite(overrides: Record<string, any> = {}, { standIn = true }: Observer = {}) {
  const root = scratch();
  const program = [...(standIn ? STAND_IN_FLAGS : []), PROGRAM_PATH];
  const config = {
    dataDir: 'data',
    stateDir: 'state',
    ...overrides,
    scp: { port: await freePort(), ...overrides.scp },
    intake: { settleSeconds: 0.3, ...overrides.intake },
    web: { port: await freePort(), ...overrides.web },
  };
  writeFileSync(path.join(root, 'shoulderdb.yaml'), stringify(config));
  const port: number = config.scp.port;
  const dataDir = path.resolve(root, config.dataDir);
  const stateDir = path.resolve(root, config.stateDir);

  async function run(...args: string[]) {
    const { output, exit } = launch(root, program, args);
    return { code: await exit, ...output };
  }

  /** What a command prints with --json, whatever its exit code. */
  async function json(...args: string[]): Promise<any> {
    const { code, stdout, stderr } = await run(...args, '--json');
    if (stdout === '') throw new Error(`"${args.join(' ')}" printed nothing and exited with ${code}:\n${stderr}`);
    return JSON.parse(stdout);
  }

  /** Leaves a command running. */
  function start(...args: string[]) {
    const { child, output, exit } = launch(root, program, args);
    return {
      pid: child.pid!,
      isRunning: () => running.has(child),
      stdout: () => output.stdout,
      stderr: () => output.stderr,
      exit,
      /** Gives the exit code, or null if the signal killed the process. */
      stop(signal: NodeJS.Signals = 'SIGTERM') {
        child.kill(signal);
        return exit;
      },
    };
  }

  async function serve() {
    const node = start('serve');
    await until(
      () => {
        if (!node.isRunning()) throw new Error(`"serve" ended before it listened:\n${node.stderr()}`);
        return accepts(port);
      },
      () => `"serve" to listen:\n${node.stderr()}`,
    );
    return node;
  }

  /** Waits until nothing is pending, and gives that status. */
  async function settled() {
    let status: any;
    await sleep(config.intake.settleSeconds * 1000);
    await until(
      async () => !isBusy(stateDir) && (status = await json('status')).pending === 0,
      () => `the node to settle: ${JSON.stringify(status)}`,
    );
    return status;
  }

  return { root, dataDir, stateDir, port, run, json, start, serve, settled, tree: () => filesUnder(dataDir) };
}
