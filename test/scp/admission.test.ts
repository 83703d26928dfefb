import { expect, it } from 'vitest';
import { createGate, isHostPattern, type AdmissionRules } from '../../src/scp/admission.js';

// The gate is a pure function here: no address below is ever contacted.
it.each<[AdmissionRules['allow'], string, boolean]>([
  [null, '127.0.0.9', true],
  [null, '::1', true],
  [null, '192.0.2.7', false],
  [null, '', false],
  ['any', '192.0.2.7', true],
  [[], '127.0.0.1', false],
  [[{ aeTitle: 'PACS' }], '192.0.2.7', true],
  [[{ aeTitle: 'pacs' }], '127.0.0.1', false],
  [[{ host: '192.0.2.7' }], '192.0.2.7', true],
  [[{ host: '192.0.2.7' }], '192.0.2.70', false],
  [[{ host: '192.0.2.0/25' }], '192.0.2.127', true],
  [[{ host: '192.0.2.0/25' }], '192.0.2.128', false],
  [[{ host: '2001:db8::/32' }], '2001:db8::5', true],
  [[{ host: '2001:db8::/32' }], '192.0.2.7', false],
  [[{ host: 'localhost' }], '127.0.0.1', true],
  [[{ aeTitle: 'CT' }, { aeTitle: 'PACS', host: '192.0.2.7' }], '192.0.2.7', true],
  [
    [
      { aeTitle: 'CT', host: '192.0.2.8' },
      { aeTitle: 'PACS', host: '192.0.2.7' },
    ],
    '192.0.2.8',
    false,
  ],
])('under allow %j, PACS at "%s" is admitted: %s', async (allow, host, admitted) => {
  const gate = await createGate({ aeTitle: 'NODE', allow, routes: {} });
  const verdict = gate({ callingAe: 'PACS', calledAe: 'NODE', host });
  expect(verdict).toMatchObject(admitted ? { wish: {} } : { rejection: 'calling-ae-not-recognized' });
});

it.each(['192.0.2.0/33', '192.0.2.0/', '192.0.2', '192.0.2.*', 'pacs/24', ''])('takes "%s" for no host', (host) => {
  expect(isHostPattern(host)).toBe(false);
});
