import { renameSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Settler } from '../../src/pipeline/settle.js';
import { quickNode, study, type TestNode } from '../support/node.js';

const PATIENCE = { timeout: 20_000 };

function settle(node: TestNode) {
  const settler = new Settler(node);
  onTestFinished(() => settler.stop());
}

describe('the settler', () => {
  it('reports a tree that has gone, keeps the images, and files them when it is back', async () => {
    const node = quickNode();
    const { dataDir, settings } = node.store;
    await node.judge();
    renameSync(dataDir, `${dataDir}-away`);
    await node.spool(study({}));
    settle(node);
    await expect.poll(() => settings.get('problem'), PATIENCE).toContain('Mount the share');
    expect([node.spooled().length, node.waiting()]).toEqual([6, []]);

    renameSync(`${dataDir}-away`, dataDir);
    await expect.poll(() => settings.get('problem'), PATIENCE).toBeNull();
    expect(node.filed()).toEqual({ 'P1-1': 6 });
  });
});
