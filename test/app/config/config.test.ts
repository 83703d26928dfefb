import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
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

it.each([
  ['dataDir: \\\\nas\\lab', /dataDir names a Windows share.*Mount it/],
  ['dataDir: //nas/lab', /dataDir names a Windows share/],
  ['stateDir: Z:\\lab', /stateDir names a Windows drive/],
  ['dataDir: smb://nas/lab', /dataDir is an address.*Mount it/],
  ['dataDir: nas:/export/lab', /dataDir is an address/],
  ['dataDir: "D:\\new\\tree"', /dataDir names a Windows drive/],
  ['dataDir: "lab\\new"', /control character.*single quotes/],
  ['dataDir: "\\\\nas\\lab"', /single quotes/],
  ['dataDir: $HOME/lab', /variable/],
  ['web: { tls: { cert: C:\\cert.pem, key: key.pem } }', /web.tls.cert names a Windows drive/],
])('refuses %s with advice', (content, message) => {
  expect(() => load(content)).toThrow(message);
});

it('says where an earlier run has written under such a name', () => {
  mkdirSync(path.join(folder, 'Y:\\lab'));
  expect(() => load('dataDir: Y:\\lab')).toThrow(`is in ${path.join(folder, 'Y:\\lab')}`);
});

it("takes a list's words in a route", () => {
  expect(load('scp: { routes: { A: { side: droite, group: n } } }').scp.routes).toEqual({
    A: { side: 'right', group: 'N' },
  });
});

it('works with any one example uncommented, and with all', () => {
  const lines = readFileSync('config/shoulderdb.yaml', 'utf8').split('\n');
  const examples = [...lines.keys()].filter((index) => /^ *#\S/.test(lines[index]!));
  const loadWith = (chosen: number[]) =>
    load(lines.map((line, index) => (chosen.includes(index) ? line.replace('#', '') : line)).join('\n'));
  const lineOf = (text: string): number => lines.findIndex((line) => line.trim() === text);
  const [pacs, web, end] = [lineOf('#pacs:'), lineOf('#web:'), lineOf('intake:')];
  /** A peer's further keys go with its first lines. */
  const peerOf = (index: number): number[] =>
    index < pacs || index > end ? [] : index < web ? [pacs, pacs + 1, pacs + 2, pacs + 3] : [web, web + 1];

  /** The lines of one example follow each other. */
  const upTo = (index: number): number[] => (examples.includes(index) ? [index, ...upTo(index - 1)] : []);

  expect(examples.length).toBeGreaterThan(25);
  for (const index of examples)
    expect(loadWith([...upTo(index), ...peerOf(index)]), lines[index]).not.toEqual(loadWith([]));
  expect(loadWith(examples)).toMatchObject({
    scp: { allow: [{ aeTitle: 'PACS' }] },
    peers: { pacs: { port: 104, hours: '19:00-06:30' }, web: { tokenFile: path.join(folder, 'token.txt') } },
  });
  // An example in any other form would escape this test.
  expect(lines.filter((line) => /^ *# +(- |[a-z]\w*:( |$))/.test(line))).toEqual([]);
});
