import { expect, it } from 'vitest';
import { stackOf } from '../../../src/imaging/stacks/measure.js';
import { triage } from '../../../src/pipeline/classify/triage.js';
import { AXIAL, range, slicesAt, type Changes } from '../../imaging/stacks/slices.js';

const STORAGE = '1.2.840.10008.5.1.4.1.1';
const leaning =
  (degrees: number): Changes =>
  (_, z) => {
    const angle = (degrees * Math.PI) / 180;
    return { plane: { ...AXIAL, position: [0, 0, z], columnDirection: [0, Math.cos(angle), Math.sin(angle)] } };
  };

it.each<[string, Changes, string, RegExp | null, boolean]>([
  ['an axial stack', {}, 'file', null, true],
  ['an axial reformat', { imageType: ['DERIVED', 'SECONDARY', 'REFORMATTED'] }, 'file', null, true],
  ['35 degrees from axial', leaning(35), 'file', null, true],
  ['36 degrees from axial', leaning(36), 'set-aside', /36 degrees/, true],
  ['a scout', { imageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'] }, 'set-aside', /scout/, true],
  ['a projection', { imageType: ['DERIVED', 'SECONDARY', 'AXIAL', 'CT_SOM5 MIP'] }, 'set-aside', /3D/, true],
  ['a dose screen sent as CT', { imageType: ['DERIVED', 'SECONDARY', 'SCREEN SAVE'] }, 'set-aside', /capture/, false],
  ['a colour capture', { sopClassUid: `${STORAGE}.7.4` }, 'set-aside', /capture/, false],
  ['MR', { sopClassUid: `${STORAGE}.4`, modality: 'MR' }, 'set-aside', /not a CT/, false],
  ['a report', { sopClassUid: `${STORAGE}.88.67`, hasPixels: false }, 'set-aside', /no image/, false],
  ['colour', { samplesPerPixel: 3, photometric: 'RGB' }, 'set-aside', /colour/, false],
  ['burned-in text', { burnedInAnnotation: true }, 'set-aside', /burned/, false],
  ['no geometry', { plane: null }, 'set-aside', /no usable position/, false],
  ['bolus tracking', { plane: AXIAL }, 'set-aside', /one position/, true],
  ['one lossy slice', (i) => ({ lossy: i === 7 }), 'hold', /lossy/, true],
  ['Enhanced CT', { sopClassUid: `${STORAGE}.2.1`, frames: 200 }, 'hold', /Enhanced/, false],
  [
    'Enhanced scouts',
    { sopClassUid: `${STORAGE}.2.1`, imageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'] },
    'set-aside',
    /scout/,
    false,
  ],
])('%s', (_, changes, verdict, reason, fileable) => {
  const expected = { verdict, reason: reason && expect.stringMatching(reason), fileable };
  expect(triage(stackOf(slicesAt(range(30), changes)), 30)).toEqual(expected);
});

it('a short stack is set aside, and one with a gap is held', () => {
  const stack = stackOf(slicesAt(range(30)).toSpliced(9, 1));
  expect(triage(stack, 30)).toMatchObject({ verdict: 'set-aside', reason: expect.stringContaining('only 29') });
  expect(triage(stack, 29)).toEqual({ verdict: 'hold', reason: stack.faults[0], fileable: true });
});
