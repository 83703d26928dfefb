import { expect, it } from 'vitest';
import { noteIn, readmeLine } from '../../src/scase/readme.js';
import { remarksOn } from '../../src/scase/remarks.js';
import type { Findings, SeriesClass, Shoulder, Side } from '../../src/scase/types.js';

const PREOP: SeriesClass = { anatomy: 'shoulder', kernel: 'sharp', stage: 'preop', phantoms: false };
const [CONTRAST, HARDWARE] = ['contrast in the joint', 'anchors, screws, nail or plate'];

it.each<[Partial<Shoulder>, Side, Partial<SeriesClass>, string[]]>([
  [{ contrast: true }, 'left', {}, [CONTRAST]],
  [{ contrast: true, metal: 'hardware' }, 'both', {}, [CONTRAST, HARDWARE]],
  [{ contrast: true, metal: 'hardware' }, 'right', {}, []],
  [{ metal: 'hardware' }, 'left', { stage: 'postop' }, []],
  [{ metal: 'hardware' }, 'left', { anatomy: 'thorax' }, []],
  [{ metal: 'prosthesis' }, 'left', {}, []],
])('a left shoulder with %j in a %s case as %j', (head, side, changes, remarks) => {
  const findings = { shoulders: { heads: [{ side: 'left', ...head }] } } as Findings;
  expect(remarksOn({ derivation: [], findings, side, seriesClass: { ...PREOP, ...changes } })).toEqual(remarks);
});

it("keeps the node's remarks apart from what people wrote", () => {
  const entry = { folder: 'CT-P1-7-1', seriesClass: PREOP, pixelSpacing: 1, slices: 9, remarks: [CONTRAST, HARDWARE] };
  const line = readmeLine({ ...entry, note: `[${CONTRAST}] moved [sic]` });
  expect(line).toMatch(/9 slices \[contrast in the joint; anchors, screws, nail or plate\] moved \[sic\]$/);
  const edited = Buffer.from(line.replace('plate]', 'plate; two of them]'));
  expect(noteIn(edited, entry.folder, entry.remarks)).toBe('[two of them] moved [sic]');
});
