import { describe, expect, it } from 'vitest';
import { quickNode, study } from '../../support/node.js';

const inBothKernels = (description: string) => ['BONE', 'STANDARD'].map((kernel) => ({ description, kernel }));
const thickness = (mm: number) => ({ attributes: { SliceThickness: mm } });

describe('labels', () => {
  it.each([
    ['', 'EPAULE DROITE'],
    ['p', 'EPAULE DROITE PROTHESE'],
  ])('reach every row of the table with the prefix "%s"', async (prefix, shoulder) => {
    const node = quickNode();
    const descriptions = ['GENOU', 'THORAX', 'COUDE', 'EPAULE GAUCHE', `${shoulder} FANTOME`, shoulder];
    await node.receive(study(...descriptions.flatMap(inBothKernels)), { wish: { side: 'right' } });

    const labels = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 111];
    expect(node.filed()).toEqual(Object.fromEntries(labels.map((label) => [`P1-${prefix}${label}`, 6])));
    const said = labels.map((label) => {
      const start = `CT-P1-700100-${prefix}${label} `;
      return node.readme(`P1-${prefix}1`).find((line) => line.startsWith(start));
    });
    const rows = [/\d Shoulder.* without/, /\d Shoulder.* with /, /Elbow/, /Thorax/, /Contralateral/];
    said.slice(0, 10).forEach((line, index) => {
      expect(line).toMatch(rows[index >> 1]);
      expect(line).toContain(index % 2 === 0 ? 'Sharp' : 'Smooth');
    });
    expect(node.spooled()).toEqual([]);
  });

  it('go up by ten where they are taken, and skip 11', async () => {
    const node = quickNode();
    await node.receive(study({}, {}, {}, { kernel: 'STANDARD' }, { kernel: 'STANDARD' }));
    expect(Object.keys(node.filed()).sort()).toEqual(['P1-1', 'P1-12', 'P1-2', 'P1-21', 'P1-31']);
  });

  it('favour the thinner of two that arrive together, and never change for a thinner one later', async () => {
    const node = quickNode();
    await node.receive(study(thickness(2), thickness(1)));
    await node.receive(study(thickness(0.5)));
    const files = await Promise.all(['P1-1', 'P1-21', 'P1-31'].map((name) => node.seriesFile(name)));
    expect(files).toMatchObject([1, 2, 0.5].map((sliceThickness) => ({ geometry: { sliceThickness } })));
  });
});
