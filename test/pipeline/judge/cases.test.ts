import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { quickNode, study } from '../../support/node.js';
import { steps } from '../../support/series.js';

describe('the case of a series', () => {
  it('is one for each side where both are named, and late slices reach both', async () => {
    const node = quickNode();
    const both = study({ description: 'EPAULES BILAT', z: steps(8) });
    await node.receive([...both.slice(0, 6), ...study({ description: 'EPAULE GAUCHE', kernel: 'STANDARD' })], {
      wish: { side: 'both' },
    });
    await node.receive(both.slice(6));
    expect(node.store.cases.all().map(({ id, side }) => [id, side])).toEqual([
      ['P1', 'left'],
      ['P2', 'right'],
    ]);
    expect(node.filed()).toEqual({ 'P1-1': 8, 'P1-2': 6, 'P2-1': 8 });
  });

  it('is the same for a later study of that side, under the first spelling of the IPP', async () => {
    const node = quickNode();
    await node.receive(study({}));
    await node.receive(study({ studyUid: '2.25.2', ipp: '00700100', description: 'EPAULE DROITE PROTHESE' }));
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-p1': 6 });
    expect(path.basename(node.folderOf('P1-p1'))).toBe('CT-P1-700100-p1');
  });

  it('is in the group of the route', async () => {
    const node = quickNode();
    await node.receive(study({ description: 'EPAULES BILAT' }), { wish: { group: 'N' } });
    expect(node.readme('N1-1')[0]).toBe('N1-700100 (JT) Both');
  });

  it('follows once the shoulder of its study comes', async () => {
    const node = quickNode();
    await node.receive(study({ description: 'COUDE' }));
    expect(node.waiting()).toMatchObject([{ state: 'held' }]);
    await node.receive(study({}));
    expect(node.filed()).toEqual({ 'P1-1': 6, 'P1-5': 6 });
    expect(node.waiting()).toEqual([]);
  });
});

describe('a study with two patients', () => {
  const held = (ipp: string) => ({ ipp, state: 'held', reason: expect.stringMatching(/more than one patient ID/) });

  it('is held whole', async () => {
    const node = quickNode();
    await node.receive(study({}, { ipp: '700200' }));
    expect(node.filed()).toEqual({});
    expect(node.waiting()).toMatchObject([held('700100'), held('700200')]);
    for (const { reason } of node.waiting()) expect(reason.match(/patient ID/g)).toHaveLength(1);
    expect(node.logged.join()).not.toMatch(/700[12]00/);
  });

  it('is held where a filed series comes again under another IPP', async () => {
    const node = quickNode();
    await node.receive(study({ seriesUid: '2.25.5' }));
    await node.receive(study({ seriesUid: '2.25.5', ipp: '700200' }));
    expect(node.filed()).toEqual({ 'P1-1': 6 });
    expect(node.waiting()).toMatchObject([{ ...held('700200'), slices: 6 }]);
  });

  it('is held where only the birth dates differ', async () => {
    const node = quickNode();
    await node.receive(study({}, { birthDate: '19600101' }));
    expect(node.waiting().map(({ reason }) => reason)).toEqual(Array(2).fill(expect.stringMatching(/birth date/)));
  });
});

describe('series.json', () => {
  it('holds the class, its evidence, the geometry and true checksums, and no identity', async () => {
    const node = quickNode();
    const sent = study({ seriesUid: '2.25.987654321', description: 'EPAULE DROITE JEUDESSAI' });
    await node.receive(sent, { wish: { note: 'arms of Jeudessai down' } });
    const file = await node.seriesFile('P1-1');
    expect(file).toMatchObject({
      version: 1,
      case: 'P1',
      label: '1',
      class: { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false },
      findings: { kernel: { value: 'sharp', sure: true, evidence: [expect.stringContaining('BONE')] } },
      decidedBy: 'shoulderdb',
      acceptedDespite: null,
      note: expect.stringMatching(/^arms of .*down$/),
      geometry: { slices: 6, stepMm: 2, pixelSpacing: [1, 1] },
    });
    const sha256 = (name: string) =>
      createHash('sha256')
        .update(readFileSync(path.join(node.folderOf('P1-1'), 'dicom', name)))
        .digest('hex');
    const names = steps(6, 1, 1).map((number) => `P1-700100_JT-bone.000${number}.dcm`);
    expect(file.files).toEqual(names.map((name) => ({ name, sha256: sha256(name) })));
    expect(JSON.stringify([file, node.readme('P1-1')])).not.toMatch(/jeudessai|tiphaine|1952-?04-?17|987654321/i);
  });
});
