import { closeSync, openSync, readSync } from 'node:fs';
import { startsFrame } from './codestream.js';
import { DicomError } from './error.js';
import { MAX_FRAME_BYTES, MIB } from './limits.js';
import type { DicomFile } from './read.js';
import { openDeflated } from './source.js';
import { Syntax } from './uids.js';
import type { Span } from './walker.js';

const START_MARKER_BYTES = 4;

const shrunk = (): DicomError => new DicomError('The pixel data is cut off: the file has changed since it was checked');

export function checkFrameSize(bytes: number): void {
  if (bytes > MAX_FRAME_BYTES)
    throw new DicomError(`The frame is larger than the limit of ${MAX_FRAME_BYTES / MIB} MiB`);
}

/** Reads synchronously: frames are read on worker threads, which have nothing else to do meanwhile. */
function withFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(path, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The spans end to end, in memory of their own, which is aligned for 16-bit values. */
function readSpans(descriptor: number, spans: Span[]): Buffer {
  const total = spans.reduce((sum, span) => sum + span.length, 0);
  checkFrameSize(total);
  const bytes = Buffer.allocUnsafeSlow(total);
  let filled = 0;
  for (const { offset, length } of spans) {
    for (let done = 0; done < length;) {
      const bytesRead = readSync(descriptor, bytes, filled + done, length - done, offset + done);
      if (bytesRead === 0) throw shrunk();
      done += bytesRead;
    }
    filled += length;
  }
  return bytes;
}

export async function readNative(file: DicomFile, span: Span): Promise<Uint8Array> {
  if (file.transferSyntax !== Syntax.Deflated)
    return withFile(file.path, (descriptor) => readSpans(descriptor, [span]));
  const source = openDeflated(file.path, file.datasetOffset);
  try {
    const bytes = await source.read(span.offset, span.length);
    if (bytes.length < span.length) throw shrunk();
    return new Uint8Array(bytes);
  } finally {
    source.close();
  }
}

/** Offset tables are often empty or wrong, so frames that span fragments are told apart by their start markers. */
function fragmentsOfFrame(descriptor: number, fragments: Span[], frame: number, frames: number): Span[] {
  if (frames === 1) return fragments;
  if (frames === fragments.length) return fragments.slice(frame, frame + 1);
  const starts: number[] = [];
  for (const [index, { offset, length }] of fragments.entries()) {
    if (startsFrame(readSpans(descriptor, [{ offset, length: Math.min(length, START_MARKER_BYTES) }])))
      starts.push(index);
  }
  if (starts.length !== frames) throw new DicomError('The pixel data does not hold the declared number of frames');
  return fragments.slice(starts[frame], starts[frame + 1]);
}

/** `items` begins with the offset table. */
export function readCompressed(path: string, items: Span[], frame: number, frames: number): Buffer {
  return withFile(path, (descriptor) =>
    readSpans(descriptor, fragmentsOfFrame(descriptor, items.slice(1), frame, frames)),
  );
}
