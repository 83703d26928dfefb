import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { openStore, reopen } from './rig.js';

const HOLD = `globalThis.db = new (require('better-sqlite3'))(process.argv[1]).exec('BEGIN EXCLUSIVE');
  console.log('held'); process.stdin.resume();`;

it('keeps a role from others until its process is killed', async () => {
  const { processes, stateDir } = openStore();
  const child = spawn(process.execPath, ['-e', HOLD, path.join(stateDir, 'run/serve.lock')]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  expect(processes.isTaken('serve')).toBe(true);
  expect(await processes.take('serve', 50)).toBeNull();
  child.kill('SIGKILL');
  await once(child, 'close');
  expect(processes.isTaken('serve')).toBe(false);
});

it('lets one writer work at a time, also after one has failed', async () => {
  const store = openStore();
  await expect(store.asWriter(() => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  let events = '';
  const work = async () => {
    events += '(';
    await sleep(20);
    events += ')';
  };
  await Promise.all([store, store, reopen(store)].map((writer) => writer.asWriter(work)));
  expect(events).toBe('()()()');
});
