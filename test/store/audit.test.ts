import { appendFileSync, existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { loggable } from '../../src/pipeline/anonymise/clean-text.js';
import type { Store } from '../../src/store/store.js';
import { openTree } from '../../src/store/tree/open.js';
import { quickNode, study } from '../support/node.js';
import { auditOf, openStore, reopen } from './rig.js';

const SOURCE = { studyUid: '1.2.826.77.1', seriesUid: '1.2.826.77.2' };
const fileOf = (store: Store) => path.join(store.stateDir, 'audit.jsonl');
const textOf = (store: Store) => readFileSync(fileOf(store), 'utf8');
const OLD = `${JSON.stringify({ version: 1, at: '2026-01-05', who: 'PACS', action: 'received', ...SOURCE, images: 6 })}\n`;

describe('the UIDs of new entries', () => {
  it("are the tree's, even where the images came before the key was made", async () => {
    const node = quickNode();
    await node.spool(study(SOURCE));
    expect(textOf(node.store)).not.toContain('1.2.826');
    expect(existsSync(path.join(node.store.stateDir, 'secret.key'))).toBe(false);
    await node.judge();
    await node.receive(study({ studyUid: SOURCE.studyUid, description: 'SCOUT', z: [0] }));
    const { studyInstanceUid: studyUid, seriesInstanceUid: seriesUid } = await node.seriesFile('P1-1');
    expect(node.audit('received')).toMatchObject([{ studyUid, seriesUid }, { studyUid }]);
    expect(node.audit('set-aside')).toMatchObject([{ studyUid }]);
    expect(node.store.settings.get('interim-key')).toBeNull();
  });

  it.each(['lost', 'damaged'])("are keyed while the key is %s, and the tree's once it is back", async (how) => {
    const node = quickNode();
    await node.judge();
    const key = path.join(node.store.stateDir, 'secret.key');
    renameSync(key, `${key}.away`);
    if (how === 'damaged') writeFileSync(key, 'rubbish');
    await node.spool(study(SOURCE));
    await expect(node.judge()).rejects.toThrow(/Restore/);
    expect(textOf(node.store)).not.toContain('1.2.826');
    renameSync(`${key}.away`, key);
    await node.judge();
    expect(node.audit('received')).toMatchObject([{ studyUid: (await node.seriesFile('P1-1')).studyInstanceUid }]);
  });
});

describe("an earlier release's entries", () => {
  async function withOldEntries(text: string) {
    const store = openStore();
    await openTree(store);
    writeFileSync(fileOf(store), text);
    return store;
  }

  it('are keyed once, as new ones are, torn lines too', async () => {
    const torn = OLD.slice(0, OLD.indexOf('","images'));
    const store = await withOldEntries(OLD + torn);
    for (const who of ['glued', 'whole']) store.audit.record(who, 'pulled', SOURCE);
    appendFileSync(fileOf(store), torn);
    await store.audit.keyOldEntries(loggable);
    const keyed = textOf(store);
    expect(keyed).not.toContain('1.2.826');
    const [recent, old] = await store.audit.recent(9);
    expect(old).toEqual({ ...JSON.parse(OLD), keyed: true, studyUid: recent.studyUid, seriesUid: recent.seriesUid });
    expect(keyed.split(String(recent.seriesUid))).toHaveLength(6);
    expect(statSync(fileOf(store)).mode & 0o777).toBe(0o600);
    await store.audit.keyOldEntries(loggable);
    expect(textOf(store)).toBe(keyed);
  });

  it('lose the names that people searched by', async () => {
    const searched = JSON.stringify({ version: 1, action: 'searched', description: 'épaule "Zwahlen"' });
    const store = await withOldEntries(`${searched}\n${searched.slice(0, -4)}${searched}\n`);
    await store.audit.keyOldEntries(loggable);
    expect(textOf(store)).not.toContain('Zwahlen');
    expect(textOf(store).split('{"version":1,"action":"searched","description":"épaule')).toHaveLength(4);
  });

  it('lose no line that is appended meanwhile', async () => {
    const store = await withOldEntries(OLD.repeat(2000));
    const other = reopen(store);
    let [isDone, appended] = [false, 0];
    const rewriting = store.audit.keyOldEntries(loggable).finally(() => (isDone = true));
    while (!isDone) {
      other.audit.record('other', 'erased', { stack: appended++ });
      await new Promise(setImmediate);
    }
    await rewriting;
    const stacks = auditOf(store).map(({ stack }) => stack);
    expect(stacks).toEqual([...Array(2000).fill(undefined), ...Array(appended).keys()]);
  });

  it('stay as they were if the rewrite is cut short', async () => {
    const store = await withOldEntries(OLD);
    vi.spyOn(store.db, 'transaction').mockImplementationOnce(() => {
      throw new Error('cut short');
    });
    await expect(store.audit.keyOldEntries(loggable)).rejects.toThrow('cut short');
    expect(textOf(store)).toBe(OLD);
    writeFileSync(path.join(store.stateDir, '.audit.jsonl.draft'), 'left by a crash');
    await store.audit.keyOldEntries(loggable);
    expect(auditOf(store)).toMatchObject([{ keyed: true, images: 6 }]);
  });
});
