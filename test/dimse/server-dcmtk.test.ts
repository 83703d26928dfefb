import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, it } from 'vitest';
import { SopClass, Syntax } from '../../src/dicom/uids.js';
import { describeWith } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { rig } from './server-rig.js';

const run = promisify(execFile);
const to = (port: number, called = 'SHOULDERDB') => ['-aec', called, '127.0.0.1', String(port)];

describeWith(['echoscu', 'storescu', 'dump2dcm', 'dcmconv', 'dcmcjpeg'], "DCMTK's senders", () => {
  const folder = scratch();
  const file = (name: string) => path.join(folder, name);

  beforeAll(async () => {
    writeFileSync(file('pixels'), randomBytes(512 * 512 * 2));
    const dump = `(0008,0016) UI [${SopClass.CtImage}]
      (0008,0018) UI [2.25.7]
      (0028,0002) US 1
      (0028,0004) CS [MONOCHROME2]
      (0028,0010) US 512
      (0028,0011) US 512
      (0028,0100) US 16
      (0028,0101) US 16
      (0028,0102) US 15
      (0028,0103) US 0
      (7fe0,0010) OW =${file('pixels')}\n`;
    writeFileSync(file('dump'), dump);
    await run('dump2dcm', ['+te', file('dump'), file('explicit')]);
    await run('dcmconv', ['+ti', file('explicit'), file('implicit')]);
    await run('dcmconv', ['+tb', file('explicit'), file('big')]);
    await run('dcmcjpeg', [file('explicit'), file('jpeg')]);
  });

  it('echo with 128 contexts of 38 syntaxes', async () => {
    const { port, events, warnings } = await rig();
    const { stdout, stderr } = await run('echoscu', ['-v', '-ppc', '128', '-pts', '38', ...to(port)]);
    expect(stdout + stderr).toContain('Received Echo Response (Success)');
    expect([events, warnings]).toEqual([['released'], []]);
  });

  it('are told why they are rejected', async () => {
    await expect(run('echoscu', to((await rig()).port, 'OTHER'))).rejects.toThrow('Called AE Title Not Recognized');
  });

  it.each([
    ['explicit', [], Syntax.ExplicitLittle],
    ['explicit', ['--max-send-pdu', '4096', '--max-pdu', '4096'], Syntax.ExplicitLittle],
    ['implicit', [], Syntax.ImplicitLittle],
    ['big', ['-xb'], Syntax.ExplicitBig],
    ['jpeg', ['-xs'], Syntax.JpegLosslessFirstOrder],
    ['jpeg', ['-xs', '--combine'], Syntax.JpegLosslessFirstOrder],
  ])('store the %s file with %j, byte for byte', async (name, flags, transferSyntax) => {
    const { port, stored, events } = await rig();
    await run('storescu', [...flags, ...to(port), file(name)]);
    const sent = readFileSync(file(name));
    const dataset = sent.subarray(144 + sent.readUInt32LE(140));
    expect(stored.map(({ transferSyntax, bytes }) => [transferSyntax, bytes.equals(dataset)])).toEqual([
      [transferSyntax, true],
    ]);
    expect(events).toEqual(['open 2.25.7', 'finish 2.25.7', 'released']);
  });

  it('hear of a refusal', async () => {
    const { port } = await rig({ limits: { objectBytes: 1000 } });
    await expect(run('storescu', ['-v', ...to(port), file('explicit')])).rejects.toThrow('OutOfResources');
  });
});
