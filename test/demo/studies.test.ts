import { beforeAll, expect, it } from 'vitest';
import { writeDemoStudies, type DemoStudies } from '../../src/demo/studies.js';
import { pixelsOf, validationErrors, valuesOf } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';

function tally(paths: string[], ...keywords: string[]) {
  const columns = keywords.map((keyword) => valuesOf(paths, keyword));
  const counts: Record<string, number> = {};
  for (const key of paths.map((_, row) => columns.map((column) => column[row]).join(' '))) {
    counts[key] = (counts[key] ?? 0) + 1;
  }
  return counts;
}

describeWith(['dcmdump', 'dciodvfy'], "the demo's studies", () => {
  let studies: DemoStudies;
  let all: string[];
  beforeAll(async () => {
    studies = await writeDemoStudies(scratch());
    all = [...studies.archived.paths, ...studies.pushed];
  });

  it('archive one patient before and after surgery', () => {
    const { ipp, paths } = studies.archived;
    expect(tally(paths, 'PatientID', 'StudyDate', 'SeriesDescription')).toEqual({
      [`${ipp} 20230314 SCOUT`]: 1,
      [`${ipp} 20230314 EPAULE D OS`]: 48,
      [`${ipp} 20230314 EPAULE D STD`]: 48,
      [`${ipp} 20240319 EPAULE D PROTHESE OS`]: 48,
    });
  });

  it('push two other patients', () => {
    expect(tally(studies.pushed, 'PatientID', 'SeriesDescription')).toEqual({
      '900002 EPAULE G FANTOME OS': 48,
      '900003 COUDE G OS': 48,
    });
  });

  it('show metal after surgery only', () => {
    const hasMetal = pixelsOf(all).map((bytes) =>
      new Int16Array(Uint8Array.from(bytes).buffer).some((hu) => hu > 2500),
    );
    const withMetal = all.filter((_, index) => hasMetal[index]);
    expect(Object.keys(tally(withMetal, 'SeriesDescription'))).toEqual(['EPAULE D PROTHESE OS']);
  });

  it('are valid CT Images, each with its own UID', async () => {
    expect(new Set(valuesOf(all, 'SOPInstanceUID')).size).toBe(all.length);
    const numbers = valuesOf(all, 'InstanceNumber');
    const firsts = all.filter((_, index) => numbers[index] === '1');
    expect(await Promise.all(firsts.map(validationErrors))).toEqual([[], [], [], [], [], []]);
  });
});
