import { afterEach, describe, expect, it, vi } from 'vitest';
import { writing } from '../../../src/pipeline/context.js';
import { expireSetAside } from '../../../src/pipeline/review/expire.js';
import { quickNode, study, type TestNode } from '../../support/node.js';
import { steps } from '../../support/series.js';

const MR = { attributes: { Modality: 'MR', SOPClassUID: '1.2.840.10008.5.1.4.1.1.4' } };
const SHORT = { seriesUid: '2.25.5', z: steps(3) };

const pass = (days: number) => vi.setSystemTime(Date.now() + days * 86_400_000);
afterEach(() => void vi.useRealTimers());

/** The sizes of the stacks that are left. */
async function expireAfter(node: TestNode, days: number) {
  pass(days);
  await writing(node, async (context) => expireSetAside(context, Date.now()));
  return node.waiting().map(({ slices }) => slices);
}

describe('expiry', () => {
  it('deletes what is not CT after keepDays, on record', async () => {
    const node = quickNode();
    await node.receive(study(MR));
    expect(await expireAfter(node, 29)).toEqual([6]);
    expect(await expireAfter(node, 2)).toEqual([]);
    expect(node.spooled()).toEqual([]);
    expect(node.audit('expired')).toMatchObject([{ who: 'shoulderdb', slices: 6 }]);
  });

  it.each(['accept', 'discard'] as const)('spares held series, and CT until an %s in its study', async (decide) => {
    const node = quickNode({ review: 'always' });
    await node.receive(study({}, SHORT));
    expect(await expireAfter(node, 400)).toEqual([6, 3]);
    await node[decide](node.waiting()[0].id);
    expect(await expireAfter(node, 0)).toEqual([]);
  });

  it('counts from the last slice to arrive', async () => {
    const node = quickNode();
    await node.receive(study({}, SHORT));
    pass(29);
    await node.receive(study({ ...SHORT, z: steps(4) }).slice(3));
    expect(await expireAfter(node, 29)).toEqual([4]);
    expect(await expireAfter(node, 2)).toEqual([]);
  });

  it('spares a stack whose late slices have yet to be judged', async () => {
    const node = quickNode();
    await node.receive(study({}, SHORT));
    await node.spool(study({ ...SHORT, z: steps(7) }).slice(3));
    expect(await expireAfter(node, 31)).toEqual([3]);
    await node.judge();
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-21': 7 });
  });
});
