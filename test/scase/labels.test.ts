import { describe, expect, it } from 'vitest';
import { baseLabel, describeClass, freeLabel } from '../../src/scase/labels.js';
import { decideStudy } from '../../src/scase/matching/decide.js';
import type { SeriesClass } from '../../src/scase/types.js';
import { part, SHARP_SHOULDER, shoulder, study, sure } from './facts.js';

function firstLabels(changes: Partial<SeriesClass>, count: number): string[] {
  const taken: string[] = [];
  while (taken.length < count) taken.push(freeLabel({ ...SHARP_SHOULDER, ...changes }, taken));
  return taken;
}

describe('labels', () => {
  it.each([
    ['none', ''],
    ['right', 'p'],
  ] as const)('are all reached from findings, with prosthesis %s', (side, prefix) => {
    const prosthesis = sure(side);
    const rows = [
      shoulder('right', { prosthesis }),
      shoulder('right', { prosthesis, phantoms: sure(true) }),
      part('elbow', { phantoms: sure(true) }),
      part('thorax'),
      shoulder('left', { phantoms: sure(true) }),
      part('other'),
    ];
    const candidates = rows.flatMap((row) => [row, { ...row, findings: { ...row.findings, kernel: sure('smooth') } }]);
    const labels = decideStudy(study(candidates, { wish: { side: 'right' } })).map(
      (decision) => decision.verdict === 'file' && baseLabel(decision.placements[0]!.seriesClass),
    );
    expect(labels).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 11].map((n) => prefix + n));
  });

  it('step past taken ones, and leave 11 and 111 to Other', () => {
    expect(firstLabels({}, 11).join(' ')).toBe('1 21 31 41 51 61 71 81 91 101 121');
    expect(firstLabels({ kernel: 'smooth' }, 3)).toEqual(['2', '12', '22']);
    expect(firstLabels({ stage: 'postop' }, 2)).toEqual(['p1', 'p21']);
    expect(firstLabels({ anatomy: 'other', kernel: null }, 3)).toEqual(['11', '111', '211']);
    expect(freeLabel(SHARP_SHOULDER, ['p1', 'x11', '21'])).toBe('1');
  });

  it('need a kernel unless Other', () => {
    expect(() => baseLabel({ ...SHARP_SHOULDER, kernel: null })).toThrow(/kernel/);
  });

  it('have words', () => {
    expect(describeClass({ ...SHARP_SHOULDER, phantoms: true })).toBe('Shoulder Sharp with phantoms');
    expect(describeClass({ ...SHARP_SHOULDER, anatomy: 'other', kernel: null })).toBe('Other without phantoms');
  });
});
