import type * as Codecs from 'dcmjs-codecs';
import { checkCodestream, checkRle } from './codestream.js';
import { DicomError } from './error.js';
import type { Layout } from './layout.js';
import { Syntax, syntaxOf } from './uids.js';

type Library = typeof Codecs;
type Decoder = 'decodeRle' | 'decodeJpeg' | 'decodeJpegLs' | 'decodeJpeg2000' | 'decodeHtJpeg2000';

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

/** The frame's samples, little endian. The codecs are loaded on first use. */
export async function decodeFrame(frame: Buffer, transferSyntax: string, layout: Layout): Promise<Uint8Array> {
  const decoder = DECODERS.get(transferSyntax);
  if (!decoder) throw new DicomError('The pixel data is compressed in a way that is undeclared or not supported');
  (decoder === 'decodeRle' ? checkRle : checkCodestream)(frame, layout);

  const { NativeCodecs, Context } = await (loading ??= load());
  // Another frame failed while this one waited.
  if (!NativeCodecs.isInitialized()) return decodeFrame(frame, transferSyntax, layout);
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
      encodedBuffer: frame,
    });
    return NativeCodecs[decoder](context).getDecodedBuffer()!;
  } catch {
    // A throw leaves the WebAssembly heap and stack as they were, so the next frame gets a new instance.
    NativeCodecs.release();
    loading = undefined;
    throw new DicomError(`The ${syntaxOf(transferSyntax)?.name} frame is damaged, or of a kind that cannot be decoded`);
  }
}
