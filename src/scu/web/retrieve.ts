// WADO-RS (PS3.18 10.4).
import type { IncomingMessage } from 'node:http';
import { DicomError } from '../../dicom/error.js';
import { fileHeadIn } from '../../dicom/file-head.js';
import { Status } from '../../dimse/status.js';
import type { StoreSink } from '../../dimse/types.js';
import { MAX_OBJECT_BYTES } from '../../dimse/wire/incoming-store.js';
import type { Inlet } from '../archive.js';
import { asOnePart, boundaryOf, MultipartError, piecesOf } from './multipart.js';

/** One part on its way into the spool, which takes a dataset without its meta group. */
class Part {
  private head: Buffer | null = Buffer.alloc(0);
  private sink: StoreSink | null = null;
  private length = 0;

  constructor(private readonly inlet: Inlet) {}

  async write(bytes: Buffer): Promise<void> {
    if ((this.length += bytes.length) > MAX_OBJECT_BYTES) return this.abandon();
    if (!this.head) return this.sink?.write(bytes);
    const head = (this.head = Buffer.concat([this.head, bytes]));
    try {
      const found = fileHeadIn(head);
      if (!found) return;
      const { datasetOffset, ...kind } = found;
      [this.head, this.sink] = [null, this.inlet.store(kind)];
      await this.sink.write(head.subarray(datasetOffset));
    } catch (error) {
      if (!(error instanceof DicomError)) throw error;
      this.abandon();
    }
  }

  /** Whether it is safe on disk. */
  async finish(): Promise<boolean> {
    const { sink } = this;
    this.sink = null;
    return (await sink?.finish())?.status === Status.Success;
  }

  abandon(): void {
    this.sink?.abandon();
    this.head = this.sink = null;
  }
}

export interface Stored {
  stored: number;
  /** Parts that were no readable DICOM, or that the spool refused. */
  failed: number;
}

/** Streams an answer's objects into the spool, and counts them in `count`. Throws where it breaks off. */
export async function storeParts(response: IncomingMessage, inlet: Inlet, count: Stored): Promise<void> {
  const type = response.headers['content-type'] ?? '';
  const boundary = boundaryOf(type);
  let part: Part | undefined;
  try {
    if (boundary === null && !/^\s*application\/dicom\s*(;|$)/i.test(type)) throw new MultipartError('no DICOM');
    for await (const piece of boundary === null ? asOnePart(response) : piecesOf(response, boundary)) {
      if (piece.kind === 'begin') part = new Part(inlet);
      else if (piece.kind === 'bytes') await part!.write(piece.bytes);
      else count[(await part!.finish()) ? 'stored' : 'failed']++;
    }
  } finally {
    part?.abandon();
    response.destroy();
  }
}
