import {
  COMMAND_BIT,
  LAST_BIT,
  PDU_HEADER_BYTES,
  PDU_KINDS,
  PDV_HEADER_BYTES,
  PDV_PREFIX_BYTES,
  ProtocolError,
  type Payload,
  type PduKind,
} from './pdu.js';

/** A whole PDU with its header or, for P-DATA, as much of one fragment as has arrived. */
export type Frame = { kind: Exclude<PduKind, 'data'>; pdu: Buffer } | ({ kind: 'data' } & Payload);

/** Room for 128 contexts with every syntax, and a user identity. */
export const MAX_CONTROL_PDU_BYTES = 512 * 1024;
/** For senders that apply our limit to the fragment, without its header. */
const TOLERATED_EXCESS = PDV_HEADER_BYTES;

/** Cuts a byte stream into frames. Lengths are checked as soon as they arrive, and P-DATA is never copied. */
export class Framer {
  /** Bytes pushed and not yet framed. */
  buffered = 0;
  private readonly chunks: Buffer[] = [];
  private control: { kind: Exclude<PduKind, 'data'>; header: Buffer; length: number } | null = null;
  private fragment: { contextId: number; flags: number; left: number } | null = null;
  /** What the current P-DATA holds after the current fragment. */
  private leftInPdu = 0;

  constructor(private readonly maxPdu: number) {}

  push(chunk: Buffer): void {
    if (chunk.length > 0) this.chunks.push(chunk);
    this.buffered += chunk.length;
  }

  /** The next frame, or null until more is pushed. Throws ProtocolError, after which the stream is of no use. */
  next(): Frame | null {
    if (!this.control && !this.fragment && this.leftInPdu === 0) {
      if (this.buffered < PDU_HEADER_BYTES) return null;
      this.startPdu(this.take(PDU_HEADER_BYTES));
    }
    if (this.control) {
      const { kind, header, length } = this.control;
      if (this.buffered < length) return null;
      this.control = null;
      return { kind, pdu: Buffer.concat([header, this.take(length)]) };
    }
    return this.nextData();
  }

  private startPdu(header: Buffer): void {
    const kind = PDU_KINDS[header.readUInt8(0) - 1];
    if (!kind) throw new ProtocolError('bytes that are not DICOM (is it set to use TLS?)');
    const length = header.readUInt32BE(2);
    const limit = kind === 'data' ? this.maxPdu + TOLERATED_EXCESS : MAX_CONTROL_PDU_BYTES;
    if (length > limit) throw new ProtocolError(`a PDU of ${length} bytes, over the limit of ${limit}`);
    if (kind === 'data') this.expectFragments(length);
    else this.control = { kind, header, length };
  }

  private expectFragments(bytes: number): void {
    if (bytes < PDV_HEADER_BYTES) throw new ProtocolError('a PDU whose fragments do not add up to its length');
    this.leftInPdu = bytes;
  }

  private nextData(): Frame | null {
    if (!this.fragment) {
      if (this.buffered < PDV_HEADER_BYTES) return null;
      const header = this.take(PDV_HEADER_BYTES);
      const left = header.readUInt32BE(0) - PDV_PREFIX_BYTES;
      if (left < 0) throw new ProtocolError('a fragment shorter than its own header');
      this.leftInPdu -= PDV_HEADER_BYTES + left;
      if (this.leftInPdu !== 0) this.expectFragments(this.leftInPdu);
      this.fragment = { contextId: header.readUInt8(4), flags: header.readUInt8(5), left };
    }
    const { contextId, flags, left } = this.fragment;
    if (left > 0 && this.buffered === 0) return null;
    const bytes = this.takeUpTo(left);
    const whole = bytes.length === left;
    if (whole) this.fragment = null;
    else this.fragment.left -= bytes.length;
    const isCommand = (flags & COMMAND_BIT) !== 0;
    return { kind: 'data', contextId, isCommand, last: whole && (flags & LAST_BIT) !== 0, bytes };
  }

  /** From the first chunk alone, so without a copy. */
  private takeUpTo(count: number): Buffer {
    const chunk = this.chunks[0] ?? Buffer.alloc(0);
    if (count < chunk.length) this.chunks[0] = chunk.subarray(count);
    else this.chunks.shift();
    const bytes = chunk.subarray(0, count);
    this.buffered -= bytes.length;
    return bytes;
  }

  private take(count: number): Buffer {
    const bytes = Buffer.allocUnsafe(count);
    for (let filled = 0; filled < count;) filled += this.takeUpTo(count - filled).copy(bytes, filled);
    return bytes;
  }
}
