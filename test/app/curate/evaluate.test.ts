import { expect, test } from 'vitest';
import { evaluate } from '../../../src/app/curate/evaluate.js';
import { quickNode, study } from '../../support/node.js';
import { writeOldTree } from '../../support/old-tree.js';
import { createSite, filesUnder } from '../../support/site.js';

test('counts agreement with adopted labels, and lists the differences', async () => {
  const site = await createSite();
  writeOldTree(site.dataDir, [
    {
      id: 'P1',
      series: [
        { label: '1', z: [4, 0, 10, 2, 8, 6] },
        { label: '2', kernel: 'BONE' },
      ],
    },
    { id: 'P2', ipp: '2', side: 'L', series: [{ label: '9' }, { label: 'xxx', words: null }] },
  ]);
  await site.run('adopt');
  const files = () => [site.tree(), filesUnder(`${site.stateDir}/previews`)];
  const before = files();
  const { agreement, differences, skipped } = await site.json('evaluate');
  expect(agreement).toContainEqual({ finding: 'kernel', series: 3, right: 2, sure: 3, sureAndWrong: 1 });
  expect(agreement).toContainEqual({ finding: 'side', series: 3, right: 3, sure: 3, sureAndWrong: 0 });
  expect(differences).toMatchObject([
    { folder: 'CT-P1-700100-2', finding: 'kernel', labelled: 'smooth', found: 'sharp' },
    { folder: 'CT-P1-700100-2', finding: 'label', labelled: '2', found: '1' },
  ]);
  expect(skipped).toMatchObject([{ folder: 'CT-P2-2-xxx' }]);
  expect(files()).toEqual(before);
  expect((await site.run('evaluate', 'P2', 'p2')).stdout).toMatch(/kernel +1 +1 \(100%\)/);
  expect((await site.run('evaluate', 'P9')).code).toBe(1);
});

test("takes an operator's decisions, and not the node's own", async () => {
  const node = quickNode();
  await node.receive(study({}));
  node.intake.review = 'always';
  await node.receive(study({ kernel: 'STANDARD' }));
  await node.accept(node.waiting()[0]!.id, { stage: 'postop' });
  const { series, differences } = await evaluate(node);
  expect(series).toBe(1);
  expect(differences[0]).toMatchObject({ finding: 'stage', labelled: 'postop', found: 'preop' });
});
