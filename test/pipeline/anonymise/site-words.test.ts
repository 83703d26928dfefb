// Words that the vocabulary does not know, on their way through the node.
import path from 'node:path';
import { expect, it } from 'vitest';
import { keepWordsOf } from '../../../src/app/config/keep-words.js';
import { configFrom } from '../../../src/app/config/load.js';
import { inspect } from '../../../src/app/inspect/inspect.js';
import { headerOf } from '../../../src/dicom/read-header.js';
import { readDicom } from '../../../src/dicom/read.js';
import { slicesIn } from '../../support/lab.js';
import { quickNode, study } from '../../support/node.js';
import { scratch } from '../../support/scratch.js';
import { steps } from '../../support/series.js';

const configOf = (given: object) => configFrom(given, scratch(), 'the test');
const SERIES = study({ z: steps(9), description: 'EPAULE DROITE OS Aequalis Favre', kernel: 'Osteo' });

it("files the site's own words and kernel names, and no others", async () => {
  const node = quickNode();
  node.keepWords = keepWordsOf(
    configOf({ privacy: { keepWords: ['aequalis'] }, kernels: { GE: { sharp: ['OSTEO'] } } }),
  );
  await node.receive(SERIES);
  expect(headerOf(await readDicom(slicesIn(node, 'P1-1')[0]!))).toMatchObject({
    seriesDescription: 'EPAULE DROITE OS Aequalis',
    kernel: ['Osteo'],
  });
});

it('knows a series again, and its late slices, though its kernel was filed without a name', async () => {
  const node = quickNode();
  for (const paths of [SERIES.slice(0, 6), SERIES.slice(6), SERIES]) await node.receive(paths);
  expect(headerOf(await readDicom(slicesIn(node, 'P1-1')[0]!)).kernel).toEqual([]);
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 9 }, []]);
});

it('shows in `inspect` what would be dropped', async () => {
  const { stacks } = await inspect(configOf({ privacy: { keepWords: ['Aequalis'] } }), [path.dirname(SERIES[0]!)]);
  expect(stacks[0]!.dropped).toEqual([
    { attribute: 'ConvolutionKernel', words: ['Osteo'] },
    { attribute: 'SeriesDescription', words: ['Favre'] },
  ]);
});

it.each([
  ['Aequalis', /privacy.keepWords must be a list of words/],
  [[1961], /privacy.keepWords.*must have a letter/],
])('refuses the words %j', (keepWords, message) => {
  expect(() => configOf({ privacy: { keepWords } })).toThrow(message);
});
