import { expect, it } from 'vitest';
import { LIMITS } from '../../../src/app/config/limits.js';
import { readPixels } from '../../../src/dicom/pixels.js';
import { Tags } from '../../../src/dicom/tags.js';
import { Syntax } from '../../../src/dicom/uids.js';
import { decodeAssociateRequest } from '../../../src/dimse/library.js';
import { MAX_COMMAND_BYTES, MAX_IDENTIFIER_BYTES } from '../../../src/dimse/wire/channel.js';
import { Framer, MAX_CONTROL_PDU_BYTES } from '../../../src/dimse/wire/framer.js';
import { MAX_ITEMS } from '../../../src/dimse/wire/items.js';
import { stackOf } from '../../../src/imaging/stacks/measure.js';
import { triage } from '../../../src/pipeline/classify/triage.js';
import { explicit, fragments, imageHead, join, part10, read, words } from '../../dicom/bytes.js';
import { rig } from '../../dimse/server-rig.js';
import { AXIAL, range, slicesAt } from '../../imaging/stacks/slices.js';
import { storescu } from '../../support/dcmtk.js';
import { describeWith } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import {
  associateRequest,
  command,
  item,
  message,
  pdu,
  Pdu,
  ScriptedSender,
  u32,
  VERIFICATION,
} from '../../support/scripted-sender.js';
import { steps, writeSeries } from '../../support/series.js';
import { createSite } from '../../support/site.js';

it('states sizes in round units', () => {
  expect(LIMITS.map(({ value }) => value)).toEqual(expect.arrayContaining(['1 MiB', '512 KiB', '4 GiB', '16,384']));
});

it('refuses an oversized association request on its header alone', () => {
  const framer = new Framer(16_384);
  framer.push(join(Buffer.of(Pdu.Request, 0), u32(MAX_CONTROL_PDU_BYTES + 1)));
  expect(() => framer.next()).toThrow(/over the limit/);
});

const context = (syntaxes: number) =>
  item(0x20, [9, 0, 0, 0], item(0x30, '1'), ...Array(syntaxes).fill(item(0x40, '1')));
it.each([
  ['contexts', (count: number) => join(...Array(count).fill(context(1)))],
  ['transfer syntaxes', context],
  ['roles', (count: number) => item(0x50, ...Array(count).fill(item(0x54, [0, 1], '1', [1, 1])))],
])('refuses an association request with endless %s', (_, items) => {
  const decode = (count: number) =>
    decodeAssociateRequest(pdu(Pdu.Request, associateRequest().subarray(6), items(count)));
  expect(decode(128).calledAe).toBe('SHOULDERDB');
  expect(() => decode(MAX_ITEMS + 1)).toThrow(/more than 400 items/);
});

it.each([
  [MAX_COMMAND_BYTES, (bytes: Buffer) => message(3, bytes)],
  [MAX_IDENTIFIER_BYTES, (bytes: Buffer) => message(3, command({ 0x2: VERIFICATION, 0x100: 0x20, 0x800: 0 }), bytes)],
])('aborts on a command or query of over %d bytes', async (limit, messageOf) => {
  const { associate, warnings } = await rig();
  const sender = await associate();
  sender.send(messageOf(Buffer.alloc(limit + 2)));
  expect((await sender.next())?.type).toBe(Pdu.Abort);
  expect(warnings.join()).toContain(`more than ${limit} bytes`);
});

it('refuses to decode a frame that would be too large', async () => {
  const head = join(imageHead({ rows: 16_384, columns: 16_384 }), explicit(Tags.SamplesPerPixel, 'US', words(3)));
  const file = await read(part10(join(head, fragments(words(1))), Syntax.Rle));
  await expect(readPixels(file)).rejects.toThrow(/frame is larger than the limit/);
});

it.each([
  ['a whole body', 0.98, 68, true],
  ['a huge pixel', 1e9, 1, false],
  ['a tiny pixel', 1e-9, 1, false],
  ['a huge length', 1, 1e300, false],
])('knows whether %s may reach the classifier', (_, mm, stepMm, fileable) => {
  const slices = slicesAt(range(30), (n) => ({ plane: { ...AXIAL, spacing: [mm, mm], position: [0, 0, n * stepMm] } }));
  expect(triage(stackOf(slices), 30)).toMatchObject({ fileable });
});

describeWith(['storescu'], 'a running node', () => {
  it('keeps to the configured associations and idle time, and holds a stack that is kilometres long', async () => {
    const site = await createSite({ scp: { maxAssociations: 1, idleSeconds: 2 } });
    await site.serve();
    const [first, second] = [await ScriptedSender.connect(site.port), await ScriptedSender.connect(site.port)];
    await first.associate();
    second.send(associateRequest());
    expect(await second.next()).toEqual({ type: Pdu.Reject, body: Buffer.of(0, 2, 3, 2) });
    expect(await first.rest()).toEqual([Pdu.Release, Pdu.Abort]);

    await storescu(site.port, writeSeries(scratch(), { z: steps(30, 0, 1e6) }));
    await site.settled();
    expect(JSON.stringify(await site.json('review', 'list'))).toContain('larger than 5000 mm');
    expect(site.tree().filter((file) => file.endsWith('.dcm'))).toEqual([]);
  });
});
