import { describe, expect, it } from 'vitest';
import { quickNode, study } from '../../support/node.js';
import { steps } from '../../support/series.js';

describe('accept', () => {
  it('asks for what is missing, then files as told and records who overruled what', async () => {
    const node = quickNode();
    await node.receive(study({ description: 'EPAULE', kernel: 'UNHEARD' }));
    const [{ id, reason }] = node.waiting();
    await expect(node.accept(id)).rejects.toThrow('--side');
    await expect(node.accept(id, { side: 'left' })).rejects.toThrow('--kernel');
    expect(node.spooled()).toHaveLength(6);

    await node.accept(id, { side: 'left', kernel: 'smooth', stage: 'postop', phantoms: true, note: 'arms down' });
    expect([node.filed(), node.waiting(), node.spooled()]).toEqual([{ 'P1-p4': 6 }, [], []]);
    expect(node.readme('P1-p4')).toEqual(['P1-700100 (JT) Left', '', expect.stringMatching(/6 slices arms down$/)]);
    expect(await node.seriesFile('P1-p4')).toMatchObject({ decidedBy: 'operator', acceptedDespite: reason });
    expect(node.audit('filed')).toMatchObject([{ who: 'operator', case: 'P1', label: 'p4' }]);
    await expect(node.accept(id)).rejects.toThrow('decided already');
  });

  it('files a short stack that was set aside, but nothing that is not CT', async () => {
    const node = quickNode();
    const mr = { attributes: { Modality: 'MR', SOPClassUID: '1.2.840.10008.5.1.4.1.1.4' } };
    await node.receive(study({ z: steps(4) }, mr));
    const [short, other] = node.waiting();
    await expect(node.accept(other.id)).rejects.toThrow('not a CT stack');
    await node.accept(short.id);
    expect(node.filed()).toEqual({ 'P1-1': 4 });
  });

  it('opens a case for a second treatment, which the rest of the study then proposes', async () => {
    const node = quickNode();
    await node.receive(study({}));
    await node.receive(study({ studyUid: '2.25.2' }, { studyUid: '2.25.2' }), { ending: 'broken' });
    await node.accept(node.waiting()[0].id, { case: 'new' });
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P2-1': 6 });
    expect(node.waiting()).toMatchObject([{ proposal: { case: 'P2' } }]);
  });
});

describe('discard', () => {
  it('deletes that stack alone, on record', async () => {
    const node = quickNode();
    await node.receive(study({ description: 'GENOU' }, { z: steps(4) }));
    const [knee, short] = node.waiting();
    await node.discard(knee.id);
    expect(node.waiting()).toEqual([short]);
    expect(node.spooled()).toHaveLength(4);
    expect(node.audit('discarded')).toMatchObject([{ who: 'operator', stack: knee.id, slices: 6 }]);
    await expect(node.discard(knee.id)).rejects.toThrow('decided already');
  });
});

describe('review: always', () => {
  it('holds a sure series, and its late slices, with a proposal that needs no flag', async () => {
    const node = quickNode({ review: 'always' });
    const sent = study({ z: steps(8) });
    for (const part of [sent.slice(0, 6), sent.slice(6)]) {
      await node.receive(part);
      expect(node.waiting()).toMatchObject([{ slices: part.length, reason: expect.stringContaining('always') }]);
      await node.accept(node.waiting()[0].id);
    }
    expect(node.filed()).toEqual({ 'P1-1': 8 });
  });

  it('still gives a case to each side where both are named', async () => {
    const node = quickNode({ review: 'always' });
    await node.receive(study({ description: 'EPAULES BILAT' }), { wish: { side: 'both' } });
    await node.accept(node.waiting()[0].id);
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P2-1': 6 });
  });
});
