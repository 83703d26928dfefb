import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { configFrom, loadConfig } from '../../../src/app/config/load.js';
import { UsageError } from '../../../src/app/errors.js';
import { scratch } from '../../support/scratch.js';

const folder = scratch();

function load(content: string | Buffer) {
  writeFileSync(path.join(folder, 'site.yaml'), content);
  return loadConfig(path.join(folder, 'site.yaml'));
}

it('shows the defaults in the example file', () => {
  expect(load(readFileSync('config/shoulderdb.yaml'))).toEqual(configFrom({}, folder, 'the defaults'));
});

it('takes paths relative to the file', () => {
  expect(load('dataDir: ../tree')).toMatchObject({
    dataDir: path.join(folder, '../tree'),
    stateDir: path.join(folder, 'state'),
  });
});

it.each([
  ['intake: { settleSecond: 3 }', 'intake.settleSecond is not a known key'],
  ['scp: { port: 70000 }', 'scp.port must be a whole number from 1 to 65535'],
  ['scp: { host: 0.0.0.0 }', 'scp.allow must list the senders'],
  ['scp: { allow: [{ host: 192.0.2.0/33 }] }', 'scp.allow.0.host must be an IP address'],
  ['scp: { aeTitle: SEVENTEEN_LETTERS }', 'scp.aeTitle must be 1 to 16'],
  ['peers: { pacs: { host: localhost, port: 104 } }', 'peers.pacs.aeTitle must be given'],
  ['scp: { tls: { cert: a.pem } }', 'scp.tls.key must be given'],
  ['scp: { maxAssociations: 0 }', 'scp.maxAssociations must be a whole number from 1'],
  ['peers: { a: { aeTitle: A, host: a, port: 1, tls: { cert: a.pem } } }', 'peers.a.tls needs both cert and key'],
  ['peers: { a: { aeTitle: A, host: a, port: 1, tls: { verify: no } } }', 'peers.a.tls.verify is not a known key'],
  ['intake: { group: X }', 'intake.group must be P or N'],
  ['stateDir: data/state', 'must not be inside dataDir'],
  ['dataDir: a\ndataDir: b', 'line 2'],
  ['- a list', 'must hold `key: value` lines'],
  [`# ${'x'.repeat(1 << 20)}`, 'larger than 1 MB'],
])('names the fault in case %#', (content, message) => {
  expect(() => load(content)).toThrow(message);
});

const TEXT = 'dataDir: données€\r\nscp:\r\n  port: "104"\r\npeers:\r\n';
it.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 big endian', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['text pasted with no-break spaces', Buffer.from(TEXT.replaceAll(' ', '\u00a0'))],
  ['Windows-1252', Buffer.from(TEXT.replace('€', '\x80'), 'latin1')],
])('reads a file saved as %s', (_, bytes) => {
  expect(load(bytes)).toMatchObject({ dataDir: path.join(folder, 'données€'), scp: { port: 104 }, peers: {} });
});

it('accepts any value under any key, or refuses it as a usage error', () => {
  const keys = fc.constantFrom(...Object.keys(configFrom({}, folder, '')));
  fc.assert(
    fc.property(keys, fc.jsonValue(), (key, value) => {
      try {
        expect(configFrom({ [key]: value }, folder, 'test').scp.port).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
