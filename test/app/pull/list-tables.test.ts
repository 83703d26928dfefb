// Lines that look like a header or an IPP, and are something else.
import { expect, it } from 'vitest';
import { parseTypedList } from '../../../src/app/pull/worklist/worklist.js';

it.each([
  ['IPP inclus;Côté\n200301;D\n200302;G\n\nIPP refusés;Côté\n200303;D', /second header .* line 5/],
  ['IPP\n200301\n200302\nIPP exclus\n200303', /second header .* line 4/],
  ['200301\n200302\n\nIPP exclus\n200303', /number in line 1, above the header in line 4/],
  ['20030112 20240312', /not clear what "20240312" is/],
  ['2003011 12032024 G', /not clear what "12032024" is/],
  ['200301 20240312', /not clear what "20240312" is/],
])('refuses %j', (text, cause) => expect(parseTypedList(text)).rejects.toThrow(cause));

it.each([
  'IPP;Note\n200301;\n200302;IPP provisoire',
  'IPP\n200301\nipp\n200302',
  '200301 200302',
  'IPP\n200301\n#200399\n200302',
])('reads both of %j', async (text) => {
  expect((await parseTypedList(text)).asks.map(({ ipp }) => ipp)).toEqual(['200301', '200302']);
});

it.each(['N', 'FAUX', '0', 'non'])('warns of a consent that says %s', async (consent) => {
  expect(await parseTypedList(`IPP;Consentement\n200301;O\n200302;${consent}`)).toMatchObject({
    refusals: [3],
    notices: [expect.stringContaining('Line 3 is pulled, though its consent')],
  });
});
