import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seriesInHead } from '../../src/store/spool/series-in-head.js';
import { describeWith } from '../support/needs.js';
import { study } from '../support/node.js';
import { ABORT } from '../support/scripted-sender.js';
import { createSite } from '../support/site.js';
import { expectAccountedFor } from './account.js';
import { associated, imageOf, sendSingly, slicesIn } from './refusals-rig.js';

const cutOff = (bytes: number) => async (port: number, file: string) => {
  await (await associated(port)).send((await imageOf(file)).begun(bytes), ABORT).rest();
};
const refused = async (port: number, file: string) =>
  expect(await sendSingly(port, [file], 'damaged')).toEqual([0xc000]);

describeWith(['dcmdump'], 'a lost image', () => {
  it.each([
    ['refused', refused],
    ['cut off in its pixels', cutOff(3000)],
    ['cut off before it names its series', cutOff(20)],
  ])('holds a series that comes image by image until its end slice, %s, has come', async (_, lose) => {
    const site = await createSite({ intake: { minSlices: 5, settleSeconds: 1 } });
    const [end, ...rest] = study({}) as [string, ...string[]];
    const first = await site.serve();
    await lose(site.port, end);
    await first.stop('SIGKILL');
    const node = await site.serve();
    expect(await sendSingly(site.port, rest)).toEqual([0]);
    expect(await site.settled()).toMatchObject({ held: 1, cases: 0 });
    expect(node.stderr()).toContain('1 of its images could not be stored');

    expect(await sendSingly(site.port, [end])).toEqual([0]);
    expect(await site.settled()).toMatchObject({ held: 0 });
    expect(slicesIn(site)).toBe(6);
    await expectAccountedFor(site, [end, ...rest]);
    await node.stop();
  });

  it('reads the whole series UID or none, wherever a dataset is cut', async () => {
    const { dataset } = await imageOf(study({ seriesUid: '2.25.12345' })[0]!);
    const whole = dataset.indexOf('2.25.12345') + 10;
    fc.assert(
      fc.property(fc.integer({ min: -40, max: 40 }), (offset) => {
        expect(seriesInHead(dataset.subarray(0, whole + offset))).toEqual(offset < 0 ? [] : ['2.25.12345']);
      }),
      { seed: 7 },
    );
    for (const start of ['20000e0006000000', '0020000e55490006']) {
      expect(seriesInHead(Buffer.concat([Buffer.from(start, 'hex'), Buffer.from('1.2.3\0')]))).toEqual(['1.2.3']);
    }
  });
});
