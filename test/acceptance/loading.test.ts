import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { exportSeries } from '../../src/app/export/export.js';
import { applyWorkbookEdits } from '../../src/store/workbook/queue.js';
import { describeWith, PYTHON } from '../support/needs.js';
import { nodeWith, study } from '../support/node.js';

const REPORT = `
import json
print(json.dumps([volume.shape, float(volume[0, -1, -1]), positions[:, 2].tolist(), [each.name for each in folders],
  hounsfield.shape, float(np.median(hounsfield))]))`;

describeWith(['pydicom', 'nibabel'], "the manual's Python", () => {
  it('loads a filed series and its export in Hounsfield units, from the feet up', async () => {
    const attributes = { RescaleSlope: 2, RescaleIntercept: -20 };
    const node = await nodeWith(study({ z: [10, 8, 6, 4, 2, 0], attributes }, { kernel: 'STANDARD', seed: 1 }));
    expect(node.waiting()).toEqual([]);
    await applyWorkbookEdits(node.store);
    const out = path.join(node.folder, 'export');
    await exportSeries(node.store, { names: ['P1'], out, format: 'nifti', gzip: 1, threshold: 200, who: 'operator' });
    const examples = readFileSync('docs/loading.md', 'utf8').match(/(?<=```python\n).*?(?=```)/gs) ?? [];
    const code = examples.join('\n').replaceAll('Z:/shoulder', node.store.dataDir).replaceAll('P555', 'P1');
    const printed = execFileSync(PYTHON, ['-c', code + REPORT], { cwd: node.folder, encoding: 'utf8' });
    expect(JSON.parse(printed.trimEnd().split('\n').at(-1) ?? '')).toEqual([
      [6, 48, 48],
      60,
      [0, 2, 4, 6, 8, 10],
      ['CT-P1-700100-1'],
      [48, 48, 6],
      60,
    ]);
  });
});
