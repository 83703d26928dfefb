import { expect, it } from 'vitest';
import { DOUBT_REASONS, REASONS } from '../../src/scase/matching/reasons.js';
import { counted, forPage } from '../../src/web/client/ui/words.js';

it.each([
  ['It is in doubt. Accept with --kernel.', 'It is in doubt. Choose “Kernel”.'],
  ['Look at the images and accept with --side and --anatomy.', 'Look at the images and choose “Side” and “Anatomy”.'],
  ['Accept the right one with --replace.', 'Accept the right one with “Replace the other version”.'],
  ['See `review list`, and CT-P1-7--1.', 'See the inbox, and CT-P1-7--1.'],
])('words "%s" for the page', (message, worded) => expect(forPage(message)).toBe(worded));

it('leaves no flag in any reason', () => {
  const reasons = [
    ...Object.values(DOUBT_REASONS),
    ...Object.values(REASONS).filter((each) => typeof each === 'string'),
  ];
  expect(reasons.map(forPage).filter((text) => /--|`/.test(text))).toEqual([]);
});

it('counts in the singular too', () => {
  expect([counted(1, 'image'), counted(1200, 'image'), counted(2, 'series')]).toEqual([
    '1 image',
    '1,200 images',
    '2 series',
  ]);
});
