import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { seal } from '../../src/store/spool/seal.js';
import { spooled } from '../acceptance/filed.js';
import { echoscu, storescu, valuesOf } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { PROGRAM_PATH } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { writeSeries } from '../support/series.js';
import { createSite, until } from '../support/site.js';
import { STAND_IN_FLAGS } from '../support/stand-in/paths.js';
import { expectAccountedFor } from './account.js';

const TRACED = '/^(p?writev?(2|64)?|send(to|msg)|f(data)?sync|rename(at2?)?|openat)$';

/** `began` and `ended` are line numbers: a call that another thread interrupts takes two lines. */
function callsIn(trace: string) {
  const calls: { name: string; text: string; target: string; began: number; ended: number }[] = [];
  const unfinished = new Map<string, (typeof calls)[number]>();
  for (const [at, line] of trace.split('\n').entries()) {
    const [, thread, name, text] = /^(\d+) +(?:(\w+)\(|<\.\.\. \w+ resumed>)(.*)$/.exec(line) ?? [];
    if (!thread) continue;
    if (name) {
      const call = { name, text, target: /^\d+<([^>]*)>/.exec(text)?.[1] ?? '', began: at, ended: at };
      calls.push(call);
      unfinished.set(thread, call);
    } else {
      const call = unfinished.get(thread)!;
      Object.assign(call, { text: call.text + text, ended: at });
    }
  }
  return calls;
}

describeWith(['strace', 'storescu', 'echoscu', 'dcmdump'], 'the syncs of serve', () => {
  it('of each image and its folder come before the answer, with three senders at once', async () => {
    const site = await createSite();
    const trace = path.join(site.root, 'trace');
    // With -D the child is `serve` itself, and the tracer ends with it.
    const flags = ['-D', '-f', '-y', '-s', '600', '-e', `trace=${TRACED}`, '-o', trace];
    const node = spawn('strace', [...flags, process.execPath, ...STAND_IN_FLAGS, PROGRAM_PATH, 'serve'], {
      cwd: site.root,
      env: { ...process.env, SHOULDERDB_CONFIG: path.join(site.root, 'shoulderdb.yaml') },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    onTestFinished(() => void node.kill('SIGKILL'));
    let said = '';
    node.stderr.on('data', (text) => (said += text));
    await until(
      () =>
        echoscu(site.port).then(
          () => true,
          () => false,
        ),
      () => `\`serve\` to answer under strace:\n${said}`,
    );
    const series = ['700101', '700102', '700103'].map((ipp) => writeSeries(scratch(), { ipp }));
    await Promise.all(series.map((paths) => storescu(site.port, paths)));
    await expectAccountedFor(site, series.flat());
    node.kill();
    await once(node, 'close');

    const calls = callsIn(readFileSync(trace, 'utf8'));
    const spool = realpathSync(path.join(site.stateDir, 'spool'));
    const writes = calls.filter(({ name }) => /write|send/.test(name));
    const syncs = calls.filter(({ name, text }) => name.endsWith('sync') && text.endsWith('= 0'));
    for (const uid of valuesOf(series.flat(), 'SOPInstanceUID')) {
      const answer = writes.find(({ target, text }) => target.startsWith('socket:') && text.includes(uid));
      const file = writes.find(({ target, text }) => path.dirname(target) === spool && text.includes(uid))?.target;
      expect(answer && file, `the answer and the file of ${uid}`).toBeDefined();
      const isFile = (text: string) => text.includes(file!.replace(/\.part$/, '').slice(spool.length));
      const written = writes.findLast(({ target }) => isFile(target))!;
      // Recovery takes up a sealed file under its partial name too, so there it is the first name that must last.
      const isSealed = written.text.includes('shoulderdb seal');
      const named = calls.findLast(
        ({ name, text }) =>
          isFile(text) &&
          !text.includes('/originals/') &&
          (text.includes('O_CREAT') || (!isSealed && name.startsWith('rename'))),
      )!;
      const syncedAfter = (earlier: { ended: number }) =>
        syncs.filter(({ began, ended }) => began > earlier.ended && ended < answer!.began).map(({ target }) => target);
      expect(syncedAfter(written).filter(isFile), `the sync of ${file}`).not.toEqual([]);
      expect(syncedAfter(named), `the sync of the name of ${file}`).toContain(spool);
    }
  });

  it('leave nothing to lose in a power cut that undoes the renames that were not synced', async () => {
    const site = await createSite({ intake: { settleSeconds: 3 } });
    const node = await site.serve();
    const sent = writeSeries(scratch());
    await storescu(site.port, sent);
    await node.stop('SIGKILL');
    const stored = spooled(site).filter((file) => file.endsWith('.dcm'));
    expect(stored).toHaveLength(sent.length);
    for (const file of stored.map((name) => path.join(site.stateDir, 'spool', name))) {
      const bytes = readFileSync(file);
      seal([bytes]);
      rmSync(file);
      writeFileSync(`${file}.part`, bytes);
      // One that was never answered: of full length, but its last block did not reach the disk.
      writeFileSync(file.replace(/\.dcm$/, '9.dcm.part'), bytes.fill(0, bytes.length - 512));
    }
    await site.serve();
    await expectAccountedFor(site, sent);
    expect(spooled(site).filter((file) => file.endsWith('.part'))).toEqual([]);
  });
});
