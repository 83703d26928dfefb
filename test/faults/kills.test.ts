import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { expectFiledOnce, filedSeries, logOf, spooled } from '../acceptance/filed.js';
import { storescu } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { createSite, until, type Site } from '../support/site.js';
import { expectAccountedFor } from './account.js';
import { awaitChange, changesBegun, isJournalled, isStaged, pause, spinUntil } from './kills-rig.js';

const KILLS = Number(process.env.KILLS ?? 8);
const SEED = process.env.KILLS_SEED ?? '1';
const PHASES = ['receiving', 'filing', 'merging', 'amending'];
const IPP = '700100';

/** From 0 up to 1. */
const seeded = (...names: unknown[]) =>
  createHash('sha256')
    .update([SEED, ...names].join(' '))
    .digest()
    .readUInt32BE() /
  2 ** 32;

/** Gives the files that were answered with Success before the node died. */
async function sendUntilCut(site: Site, paths: string[]) {
  // A pipe would fill while the test blocks.
  const log = path.join(site.root, 'storescu.log');
  const output = openSync(log, 'w');
  const args = ['--verbose', '--required', '-aec', 'SHOULDERDB', '127.0.0.1', `${site.port}`, ...paths];
  await once(spawn('storescu', args, { stdio: ['ignore', output, output] }), 'close');
  closeSync(output);
  return paths.slice(0, readFileSync(log, 'utf8').match(/Store Response \(Success\)/g)?.length ?? 0);
}

const journalEmptied = (site: Site) =>
  until(
    () => !isJournalled(site),
    () => '`serve` to finish the journalled change',
  );

describeWith(['storescu', 'dcmdump'], `${KILLS} kills with seed ${SEED}`, () => {
  const landings: Record<string, number> = {};
  const note = (landing: string) => (landings[landing] = (landings[landing] ?? 0) + 1);
  const rounds = Array.from({ length: Math.ceil(KILLS / PHASES.length) }, (_, round) => round);

  it.each(rounds)('round %i loses nothing to a kill in each phase', async (round) => {
    const site = await createSite();
    const sent = writeSeries(scratch(), { z: steps(40) });
    // The late slices come first in the stack, so that merging renames every file.
    const [late, early] = [sent.slice(0, 6), sent.slice(6)];
    let node = await site.serve();

    /** Staging takes far longer than the journalled steps, so each gets half of the kills. */
    async function killDuring(phase: string, before: number, victim: typeof node) {
      const inJournal = (round + PHASES.indexOf(phase)) % 2 === 0;
      awaitChange(site, before, inJournal ? seeded(round, phase, 'step') * 0.8 : null);
      pause(seeded(round, phase, 'delay') * (inJournal ? 1.5 : 60));
      const exit = victim.stop('SIGKILL');
      note(`${phase}: ${isJournalled(site) ? 'journalled' : isStaged(site) ? 'staged' : 'over'}`);
      await exit;
    }

    const sending = sendUntilCut(site, early.slice(0, 28));
    const arrived = () => spooled(site).filter((file) => file.endsWith('.dcm')).length;
    spinUntil(() => arrived() > 1 + seeded(round, 'images') * 20, 'images to arrive');
    pause(seeded(round, 'receiving') * 4);
    await node.stop('SIGKILL');
    const acknowledged = await sending;
    note(`receiving: ${acknowledged.length < 28 ? 'cut off' : 'over'}`);
    expect(acknowledged).not.toEqual([]);
    node = await site.serve();
    await expectAccountedFor(site, acknowledged);

    for (const [phase, paths, all] of [
      ['filing', early, early],
      ['merging', late, sent],
    ] as const) {
      const before = changesBegun(site);
      await storescu(site.port, paths);
      await killDuring(phase, before, node);
      node = await site.serve();
      expect(await expectAccountedFor(site, all)).toEqual({ filed: all.length, waiting: 0 });
    }

    // Another kernel renames the folder and rewrites the slices. A new case also empties the old one.
    const change = seeded(round, 'case') < 0.5 ? ['--kernel', 'smooth'] : ['--case', 'new', '--group', 'N'];
    await killDuring('amending', changesBegun(site), site.start('amend', `CT-P1-${IPP}-1`, ...change));
    await journalEmptied(site);
    expect(await expectAccountedFor(site, sent)).toEqual({ filed: sent.length, waiting: 0 });
    expectFiledOnce(site, IPP, sent);
    expect(await node.stop()).toBe(0);
  });

  it('landed inside the phases', () => {
    process.stderr.write(`Kills by where they landed: ${JSON.stringify(landings, Object.keys(landings).sort())}\n`);
    const inside = Object.entries(landings).filter(([landing]) => !landing.endsWith('over'));
    expect(inside.reduce((sum, [, count]) => sum + count, 0)).toBeGreaterThanOrEqual(KILLS / 2);
  });

  it('goes on filing when the case of a half-made merge is moved away before the restart', async () => {
    const site = await createSite();
    const sent = writeSeries(scratch(), { z: steps(40) });
    let node = await site.serve();
    await storescu(site.port, sent.slice(0, 32));
    await site.settled();
    // A kill can come too late, so each try brings one more slice.
    let count = 32;
    do {
      if (!node.isRunning()) node = await site.serve();
      const before = changesBegun(site);
      await storescu(site.port, [sent[count++]]);
      awaitChange(site, before, 0.5);
      await node.stop('SIGKILL');
    } while (!isJournalled(site));
    const [home, away] = [path.join(site.dataDir, `P/0/0/P1-${IPP}`), path.join(site.root, 'away')];
    renameSync(home, away);

    await site.serve();
    const other = writeSeries(scratch(), { ipp: '700200' });
    await storescu(site.port, other);
    expect(await site.settled()).toMatchObject({ held: 1, problem: null });
    expectFiledOnce(site, '700200', other);
    expect(filedSeries(site, IPP)).toEqual({});
    expect(logOf(site)).toMatch(/P1 label 1 was given up.*rescued\/change-/);
    expect(site.tree().filter((file) => /^rescued\/.*\/replaced\//.test(file))).toHaveLength(count - 1);
    expect(spooled(site)).toHaveLength(1);
    expect((await site.run('verify')).stdout).toContain(`missing  P/0/0/P1-${IPP}`);
  });
});
