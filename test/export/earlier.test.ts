import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { exportSeries } from '../../src/app/export/export.js';
import { earlierCopyOf, uncroppedBeside } from '../../src/export/earlier.js';
import { quickNode, study } from '../support/node.js';
import { scratch } from '../support/scratch.js';

it("keeps an earlier export's lines and warnings in the readme, for as long as its series is there", async () => {
  const [node, out] = [quickNode(), scratch()];
  await node.receive(study({}, { kernel: 'STANDARD' }));
  const exporting = async (label: string, despiteDrawn = false) => {
    const request = { format: 'dicom', gzip: 0, threshold: 200, who: 'operator', out, despiteDrawn } as const;
    const [{ pseudonym }] = (await exportSeries(node.store, { ...request, names: [`CT-P1-700100-${label}`] })).series;
    const readme = readFileSync(path.join(out, pseudonym, 'readme.txt'), 'utf8').replaceAll(pseudonym, 'X');
    return {
      pseudonym,
      lines: readme
        .split('\r\n')
        .slice(2)
        .map((line) => line.trim().split(' ')[0]),
    };
  };
  const { pseudonym } = await exporting('1', true);
  for (let round = 0; round < 2; round++)
    expect((await exporting('2')).lines).toEqual(['CT-X-1', 'Warning:', 'CT-X-2']);
  expect(await uncroppedBeside(out, pseudonym, false)).toMatch(/may show a face.*-1, .*-2\. Remove/);
  expect([await earlierCopyOf(out, pseudonym, '1'), await earlierCopyOf(out, pseudonym, '11')]).toEqual([
    expect.stringContaining('still there'),
    null,
  ]);
  rmSync(path.join(out, pseudonym, `CT-${pseudonym}-1`), { recursive: true });
  expect((await exporting('2')).lines).toEqual(['CT-X-2']);
});
