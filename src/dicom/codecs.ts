import type * as Codecs from 'dcmjs-codecs';
import { checkCodestream, checkRle } from './codestream.js';
import { DicomError } from './error.js';
import type { Layout } from './layout.js';
import { Syntax, syntaxOf } from './uids.js';

type Library = typeof Codecs;
type Decoder = 'decodeRle' | 'decodeJpeg' | 'decodeJpegLs' | 'decodeJpeg2000' | 'decodeHtJpeg2000';
type Encoder = 'encodeRle' | 'encodeJpegLs';

const ENCODERS = { [Syntax.Rle]: 'encodeRle', [Syntax.JpegLsLossless]: 'encodeJpegLs' } as const;
const DECODERS = new Map<string, Decoder>([
  [Syntax.Rle, 'decodeRle'],
  [Syntax.JpegBaseline, 'decodeJpeg'],
  [Syntax.JpegExtended, 'decodeJpeg'],
  [Syntax.JpegSpectral, 'decodeJpeg'],
  [Syntax.JpegProgressive, 'decodeJpeg'],
  [Syntax.JpegLossless, 'decodeJpeg'],
  [Syntax.JpegLosslessFirstOrder, 'decodeJpeg'],
  [Syntax.JpegLsLossless, 'decodeJpegLs'],
  [Syntax.JpegLsNearLossless, 'decodeJpegLs'],
  [Syntax.Jpeg2000Lossless, 'decodeJpeg2000'],
  [Syntax.Jpeg2000, 'decodeJpeg2000'],
  [Syntax.HtJpeg2000Lossless, 'decodeHtJpeg2000'],
  [Syntax.HtJpeg2000Rpcl, 'decodeHtJpeg2000'],
  [Syntax.HtJpeg2000, 'decodeHtJpeg2000'],
]);

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const library = ((await import('dcmjs-codecs')) as unknown as { default: Library }).default;
  (library.log as unknown as { disableAll(persist: boolean): void }).disableAll(false);
  await library.NativeCodecs.initializeAsync();
  return library;
}

type Buffers = { encodedBuffer: Uint8Array } | { decodedBuffer: Uint8Array };

/** Null where the codec fails. The codecs are loaded on first use. */
async function run(codec: Decoder | Encoder, layout: Layout, buffers: Buffers): Promise<Codecs.Context | null> {
  const { NativeCodecs, Context } = await (loading ??= load());
  // Another frame failed while this one waited.
  if (!NativeCodecs.isInitialized()) return run(codec, layout, buffers);
  try {
    const context = new Context({
      width: layout.columns,
      height: layout.rows,
      bitsAllocated: layout.bitsAllocated,
      bitsStored: layout.bitsStored,
      samplesPerPixel: layout.samplesPerPixel,
      pixelRepresentation: Number(layout.signed),
      planarConfiguration: layout.planarConfiguration,
      photometricInterpretation: layout.photometric || 'MONOCHROME2',
      ...buffers,
    });
    return NativeCodecs[codec](context);
  } catch {
    // A throw leaves the WebAssembly heap and stack as they were, so the next frame gets a new instance.
    NativeCodecs.release();
    loading = undefined;
    return null;
  }
}

/** The frame's samples, little endian. */
export async function decodeFrame(frame: Buffer, transferSyntax: string, layout: Layout): Promise<Uint8Array> {
  const decoder = DECODERS.get(transferSyntax);
  if (!decoder) throw new DicomError('The pixel data is compressed in a way that is undeclared or not supported');
  (decoder === 'decodeRle' ? checkRle : checkCodestream)(frame, layout);
  const done = await run(decoder, layout, { encodedBuffer: frame });
  if (done) return done.getDecodedBuffer()!;
  throw new DicomError(`The ${syntaxOf(transferSyntax)?.name} frame is damaged, or of a kind that cannot be decoded`);
}

/** Without loss. All 16 bits are coded, so that a sign extended beyond BitsStored comes back as it was. */
export async function encodeFrame(
  pixels: Int16Array | Uint16Array,
  transferSyntax: keyof typeof ENCODERS,
  layout: Layout,
): Promise<Uint8Array> {
  const decodedBuffer = new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  const done = await run(ENCODERS[transferSyntax], { ...layout, bitsStored: layout.bitsAllocated }, { decodedBuffer });
  if (done) return done.getEncodedBuffer()!;
  throw new DicomError(`An image cannot be compressed as ${syntaxOf(transferSyntax)?.name}. Write it uncompressed.`);
}
