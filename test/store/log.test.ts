import { readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { causeOf } from '../../src/store/errors.js';
import { openLog } from '../../src/store/log.js';
import { scratch } from '../support/scratch.js';

function logIn(maxMegabytes: number) {
  const root = scratch();
  const log = openLog(root, { name: 'serve', stderr: 'warn', maxMegabytes, maxFiles: 3 });
  const files = () => readdirSync(path.join(root, 'logs')).sort();
  return {
    log,
    files,
    text: () =>
      files()
        .map((name) => readFileSync(path.join(root, 'logs', name), 'utf8'))
        .join(''),
  };
}

it('rotates, and keeps the newest lines in no more than maxFiles', async () => {
  const { log, files, text } = logIn(0.001);
  for (let line = 0; line < 40; line++) {
    log.info(`line ${line} ${'x'.repeat(250)}`);
    await sleep(10);
  }
  await log.close();
  expect(files()).toEqual(['serve.log', 'serve1.log', 'serve2.log']);
  expect(text()).toContain('line 39 ');
  expect(text()).not.toContain('line 0 ');
});

it('keeps a message on one line, whatever it holds', async () => {
  const { log, text } = logIn(1);
  log.info('A\r\nerror forged\u2028\u001b[2J');
  await log.close();
  expect(text()).toMatch(/^\S+Z info {2}A\ufffd{2}error forged\ufffd{2}\[2J\n$/);
});

it('words a system error without its path', async () => {
  const cause = await readFile(path.join(scratch(), 'P1-700100')).catch(causeOf);
  expect(cause).toBe('no such file or directory (ENOENT on open)');
});
