import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import codecs from 'dcmjs-codecs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DicomError } from '../../src/dicom/error.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { Syntax, SYNTAXES } from '../../src/dicom/uids.js';
import { describeWith, realCt } from '../support/needs.js';
import { explicit, fragments, imageHead, join, part10, read, save, words } from './bytes.js';

const SIDE = 32;
const RAMP = Array.from({ length: SIDE * SIDE }, (_, at) => (at * 37) % 4096);
const ENCODERS = [
  [Syntax.JpegLosslessFirstOrder, 'encodeJpeg'],
  [Syntax.JpegLsLossless, 'encodeJpegLs'],
  [Syntax.Jpeg2000Lossless, 'encodeJpeg2000'],
  [Syntax.HtJpeg2000Lossless, 'encodeHtJpeg2000'],
  [Syntax.Rle, 'encodeRle'],
] as const;

async function compress(encoder: (typeof ENCODERS)[number][1], values = RAMP) {
  if (!codecs.NativeCodecs.isInitialized()) await codecs.NativeCodecs.initializeAsync();
  const context = new codecs.Context({
    width: SIDE,
    height: SIDE,
    bitsAllocated: 16,
    bitsStored: 16,
    samplesPerPixel: 1,
    pixelRepresentation: 0,
    planarConfiguration: 0,
    photometricInterpretation: 'MONOCHROME2',
    decodedBuffer: words(...values),
  });
  return Buffer.from(codecs.NativeCodecs[encoder](context, { lossy: false }).getEncodedBuffer()!);
}

const compressed = (syntax: string, parts: Buffer[], head = {}) =>
  part10(join(imageHead({ rows: SIDE, columns: SIDE, ...head }), fragments(...parts)), syntax);
const pixelsOf = async (bytes: Buffer, frame = 0) => [...(await readPixels(await read(bytes), frame))];

describe('native pixels', () => {
  it.each([
    ['clears overlay bits', { stored: 12 }, words(0xf001, 0x0fff, 0x8000, 5), [1, 4095, 0, 5]],
    ['extends the sign', { stored: 12, signed: 1 }, words(0x0fff, 0xf001, 0x0800, 5), [-1, 1, -2048, 5]],
    ['follows HighBit', { stored: 12, high: 15 }, words(0x001f, 0xfff0, 0, 0x50), [1, 4095, 0, 5]],
    ['widens 8 bits', { allocated: 8, stored: 8 }, join('\x01\xff\x80\0'), [1, 255, 128, 0]],
    ['widens signed 8 bits', { allocated: 8, stored: 8, signed: 1 }, join('\x01\xff\x80\0'), [1, -1, -128, 0]],
  ])('%s', async (_, head, data, values) => {
    expect(await pixelsOf(part10(join(imageHead(head), explicit(Tags.PixelData, 'OW', data))))).toEqual(values);
  });

  it('reads the frame asked for', async () => {
    const bytes = part10(join(imageHead({ rows: 1, frames: 2 }), explicit(Tags.PixelData, 'OW', words(1, 2, 3, 4))));
    expect(await pixelsOf(bytes, 1)).toEqual([3, 4]);
    await expect(pixelsOf(bytes, 2)).rejects.toThrow(/no frame 3/);
  });
});

describe.each(ENCODERS)('compressed as %s', (syntax, encoder) => {
  it('joins fragments', async () => {
    const frame = await compress(encoder);
    expect(await pixelsOf(compressed(syntax, [frame.subarray(0, 100), frame.subarray(100)]))).toEqual(RAMP);
  });

  it('refuses a cut-off frame', async () => {
    await expect(pixelsOf(compressed(syntax, [(await compress(encoder)).subarray(0, -12)]))).rejects.toThrow(/cut off/);
  });

  it('refuses a frame of another size', async () => {
    await expect(pixelsOf(compressed(syntax, [await compress(encoder)], { rows: SIDE + 1 }))).rejects.toThrow(
      DicomError,
    );
  });

  it('gives pixels or a DicomError for a mutated file, and still decodes afterwards', async () => {
    const whole = compressed(syntax, [await compress(encoder)]);
    const edits = fc.array(fc.tuple(fc.integer({ min: 132, max: 500 }), fc.nat(255)), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const bytes = Buffer.from(whole);
        for (const [at, byte] of changes) bytes[at] = byte;
        await pixelsOf(bytes).catch((error) => expect(error).toBeInstanceOf(DicomError));
      }),
      { seed: 1, numRuns: 60 },
    );
    expect(await pixelsOf(whole)).toEqual(RAMP);
  });
});

it('finds frames that span fragments, without an offset table', async () => {
  const [first, second] = [await compress('encodeJpegLs'), await compress('encodeJpegLs', RAMP.toReversed())];
  const parts = [first.subarray(0, 50), first.subarray(50), second.subarray(0, 50), second.subarray(50)];
  expect(await pixelsOf(compressed(Syntax.JpegLsLossless, parts, { frames: 2 }), 1)).toEqual(RAMP.toReversed());
});

it('decodes sound frames that wait beside one that makes the codec throw', async () => {
  const frame = await compress('encodeJpegLs');
  const files = [Buffer.from(frame).fill(0xff, 40, 60), frame, frame].map((one) =>
    compressed(Syntax.JpegLsLossless, [one]),
  );
  const results = await Promise.all(files.map((bytes) => pixelsOf(bytes).catch((error) => error.message)));
  expect(results).toEqual([expect.stringMatching(/damaged/), RAMP, RAMP]);
});

it('prints nothing, even when a codec complains', async () => {
  const frame = await compress('encodeHtJpeg2000');
  const file = save(compressed(Syntax.HtJpeg2000Lossless, [frame.fill(0x7f, 42, 70)]));
  const source = (name: string) => JSON.stringify(pathToFileURL(`src/dicom/${name}.ts`));
  const script = `import { readDicom } from ${source('read')}; import { readPixels } from ${source('pixels')};
    import { vrOf } from ${source('dictionary')}; vrOf(${Tags.Rows});
    await readPixels(await readDicom(process.argv[1])).catch((error) => process.stdout.write(error.name));`;
  const run = spawnSync(process.execPath, ['--import=tsx', '--input-type=module', '-e', script, file], {
    encoding: 'utf8',
  });
  expect(run.stdout + run.stderr).toBe('DicomError');
});

describeWith(['real CT', 'dcmdjpeg', 'dcmdjpls'], 'one real slice in every transfer syntax', () => {
  const sample = (uid: string) => realCt('transfer-syntaxes', `${uid}.dcm`);
  const bytesOf = async (path: string) => {
    const { buffer, byteOffset, byteLength } = await readPixels(await readDicom(path));
    return Buffer.from(buffer, byteOffset, byteLength);
  };
  const hounsfield = async (uid: string) => {
    const file = await readDicom(sample(uid));
    const { rescaleSlope, rescaleIntercept } = headerOf(file);
    return Float64Array.from(await readPixels(file), (value) => value * rescaleSlope + rescaleIntercept);
  };
  const sampled = SYNTAXES.filter(({ name }) => !name.startsWith('HTJ2K'));

  it.each(sampled.filter(({ lossy }) => !lossy))('$name is identical', async ({ uid }) => {
    const plain = readFileSync(sample(Syntax.ExplicitLittle));
    const pixels = await bytesOf(sample(uid));
    expect([pixels.length, plain.includes(pixels)]).toEqual([512 * 512 * 2, true]);
    expect(headerOf(await readDicom(sample(uid))).plane).toEqual(
      headerOf(await readDicom(sample(Syntax.ExplicitLittle))).plane,
    );
  });

  it.each(sampled.filter(({ lossy }) => lossy))('$name is close, and known as lossy', async ({ uid }) => {
    const [truth, values] = [await hounsfield(Syntax.ExplicitLittle), await hounsfield(uid)];
    expect(values.reduce((sum, value, at) => sum + Math.abs(value - truth[at]!), 0) / truth.length).toBeLessThan(30);
    expect(headerOf(await readDicom(sample(uid))).lossy).toBe(true);
  });

  it.each([
    [Syntax.JpegExtended, 'dcmdjpeg'],
    [Syntax.JpegLsNearLossless, 'dcmdjpls'],
  ])('%s agrees with %s', async (uid, program) => {
    const output = save(join());
    execFileSync(program, [sample(uid), output], { stdio: 'ignore' });
    expect((await bytesOf(sample(uid))).equals(await bytesOf(output))).toBe(true);
  });
});
