import type { Socket } from 'node:net';
import { faultName } from './fault.js';
import { Framer, type Frame } from './framer.js';

/** A frame, or why none came: the deadline passed, the connection is gone, or `interrupt` was called. */
export type Arrival = Frame | { kind: 'silence' } | { kind: 'disconnect' } | { kind: 'interrupt' };

/** How far the socket may run ahead of a reader that is busy. */
const READ_AHEAD_BYTES = 256 * 1024;
/** How long the peer has to take our last PDU and hang up. */
const LINGER_MS = 1000;

/**
 * One connection, in either role, for one reader. Frames are pulled, so a busy reader holds the peer back, and its
 * own slowness never counts against a deadline. Whatever arrived before the peer hung up is still read.
 */
export class Link {
  /** The code of the first error on the socket. */
  fault: string | undefined;
  private readonly framer: Framer;
  private ended = false;
  private interrupted = false;
  private dropped = false;
  private wake: (() => void) | null = null;

  constructor(
    private readonly socket: Socket,
    maxPdu: number,
  ) {
    this.framer = new Framer(maxPdu);
    socket.setNoDelay(true);
    socket.on('data', this.receive);
    socket.once('error', (error) => (this.fault = faultName(error)));
    for (const event of ['end', 'error', 'close']) socket.on(event, this.end);
  }

  /** Throws ProtocolError on bytes that are no PDU. */
  async read(withinMs: number): Promise<Arrival> {
    const ready = this.poll();
    if (ready) return ready;
    let late = false;
    const timer = setTimeout(() => {
      // Timers run before sockets are polled: after a stall of our own, what came meanwhile must be seen first.
      setImmediate(() => {
        late = true;
        this.wake?.();
      });
    }, withinMs);
    try {
      for (;;) {
        this.socket.resume();
        await new Promise<void>((resolve) => (this.wake = resolve));
        const arrival = this.poll();
        if (arrival) return arrival;
        if (late) return { kind: 'silence' };
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** Writes the parts in one go. On a connection that is gone it does nothing: the next `read` tells. */
  send(parts: Buffer[]): void {
    if (!this.socket.writable) return;
    this.socket.cork();
    for (const part of parts) this.socket.write(part);
    this.socket.uncork();
  }

  /** Waits until the peer has taken what was sent. One that does not in time is disconnected. */
  async drained(withinMs: number): Promise<void> {
    if (!this.socket.writableNeedDrain || this.interrupted) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(() => this.drop(), withinMs);
      const done = (): void => {
        clearTimeout(timer);
        this.socket.off('drain', done).off('close', done).off('interrupt', done);
        resolve();
      };
      this.socket.on('drain', done).on('close', done).on('interrupt', done);
    });
  }

  /** Ends the waits under way, and makes every later `read` return 'interrupt'. */
  interrupt(): void {
    this.interrupted = true;
    this.socket.emit('interrupt');
    this.wake?.();
  }

  /** Hangs up after `lastPdu`. Later input is thrown away rather than left unread, which would reset the connection. */
  close(lastPdu?: Buffer): void {
    if (lastPdu) this.send([lastPdu]);
    this.interrupt();
    if (this.socket.destroyed) return;
    this.socket.off('data', this.receive).resume().end();
    const timer = setTimeout(() => this.socket.destroy(), LINGER_MS);
    this.socket.once('close', () => clearTimeout(timer));
  }

  /** Requests that are still queued go unread, since their answers would not be taken either. */
  private drop(): void {
    this.dropped = true;
    this.socket.destroy();
  }

  private poll(): Arrival | null {
    if (this.interrupted) return { kind: 'interrupt' };
    if (this.dropped) return { kind: 'silence' };
    return this.framer.next() ?? (this.ended ? { kind: 'disconnect' } : null);
  }

  private readonly receive = (chunk: Buffer): void => {
    this.framer.push(chunk);
    if (this.framer.buffered > READ_AHEAD_BYTES) this.socket.pause();
    this.wake?.();
  };

  private readonly end = (): void => {
    this.ended = true;
    this.wake?.();
  };
}
