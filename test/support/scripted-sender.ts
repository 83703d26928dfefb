// A DICOM sender that does exactly what a test says, right or wrong. Written from PS3.7 and PS3.8; it shares no code
// with the product.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

export const CT = '1.2.840.10008.5.1.4.1.1.2';
export const VERIFICATION = '1.2.840.10008.1.1';
export const IMPLICIT = '1.2.840.10008.1.2';
export const EXPLICIT = '1.2.840.10008.1.2.1';
export const Pdu = { Request: 1, Accept: 2, Reject: 3, Data: 4, Release: 5, Released: 6, Abort: 7 };

const u16 = (value: number) => Buffer.from([value >> 8, value & 0xff]);
export const u32 = (value: number) => Buffer.concat([u16(value >>> 16), u16(value & 0xffff)]);
const join = (parts: (Buffer | string | number[])[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export const pdu = (type: number, ...body: Buffer[]) => join([[type, 0], u32(join(body).length), ...body]);
export const item = (type: number, ...body: (Buffer | string | number[])[]) =>
  join([[type, 0], u16(join(body).length), ...body]);

export const RELEASE = pdu(Pdu.Release, u32(0));
export const RELEASED = pdu(Pdu.Released, u32(0));
export const ABORT = pdu(Pdu.Abort, u32(0));

export interface Proposal {
  calling?: string;
  called?: string;
  maxPdu?: number;
  /** By default CT as 1 and Verification as 3. */
  contexts?: [id: number, sopClass: string, ...syntaxes: string[]][];
  userItems?: Buffer[];
}

export function associateRequest(proposal: Proposal = {}) {
  const { calling = 'SCANNER', called = 'SHOULDERDB', maxPdu = 16384, userItems = [] } = proposal;
  const contexts = proposal.contexts ?? [
    [1, CT, EXPLICIT],
    [3, VERIFICATION, IMPLICIT],
  ];
  return pdu(
    Pdu.Request,
    join([[0, 1, 0, 0], called.padEnd(16), calling.padEnd(16), Buffer.alloc(32)]),
    item(0x10, '1.2.840.10008.3.1.1.1'),
    ...contexts.map(([id, sopClass, ...syntaxes]) =>
      item(0x20, [id, 0, 0, 0], item(0x30, sopClass), ...syntaxes.map((syntax) => item(0x40, syntax))),
    ),
    item(0x50, item(0x51, u32(maxPdu)), item(0x52, '2.25.1'), ...userItems),
  );
}

/** A command set from values by element number. */
export function command(values: Record<number, string | number>) {
  const element = (number: number, value: Buffer) =>
    join([[0, 0], u16(number).reverse(), u32(value.length).reverse(), value]);
  const encode = (value: string | number) =>
    typeof value === 'number' ? u16(value).reverse() : Buffer.from(value.length % 2 ? `${value}\0` : value);
  const body = join(Object.entries(values).map(([number, value]) => element(Number(number), encode(value))));
  return join([element(0, u32(body.length).reverse()), body]);
}

export const echoCommand = (id = 1) => command({ 0x2: VERIFICATION, 0x100: 0x30, 0x110: id, 0x800: 0x101 });
export const storeCommand = (uid: string, more: Record<number, string | number> = {}) =>
  command({ 0x2: CT, 0x100: 1, 0x110: 1, 0x700: 0, 0x800: 0, 0x1000: uid, ...more });

/** One PDV for each `size` bytes, the last flagged as such. */
export function pdvs(context: number, kind: 'command' | 'data', bytes: Buffer, size = 16000) {
  const count = Math.max(1, Math.ceil(bytes.length / size));
  return Array.from({ length: count }, (_, index) => {
    const part = bytes.subarray(index * size, (index + 1) * size);
    const control = (kind === 'command' ? 1 : 0) + (index === count - 1 ? 2 : 0);
    return join([u32(part.length + 2), [context, control], part]);
  });
}

export const onePerPdu = (fragments: Buffer[]) => join(fragments.map((fragment) => pdu(Pdu.Data, fragment)));
export const message = (context: number, head: Buffer, dataset?: Buffer) =>
  onePerPdu([...pdvs(context, 'command', head), ...(dataset ? pdvs(context, 'data', dataset) : [])]);
export const store = (uid: string, dataset: Buffer, context = 1) => message(context, storeCommand(uid), dataset);
export const ECHO = message(3, echoCommand());
/** A C-STORE whose last fragment never comes. */
export const halfStore = (uid: string) =>
  onePerPdu([...pdvs(1, 'command', storeCommand(uid)), pdvs(1, 'data', Buffer.alloc(2000), 1000)[0]!]);

function itemsOf(bytes: Buffer) {
  const found: { type: number; body: Buffer }[] = [];
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt16BE(at + 2)) {
    found.push({ type: bytes[at]!, body: bytes.subarray(at + 4, at + 4 + bytes.readUInt16BE(at + 2)) });
  }
  return found;
}

export class ScriptedSender {
  /** The body of every P-DATA that `response` has read. */
  readonly dataPdus: Buffer[] = [];
  private input = Buffer.alloc(0);
  private closed = false;
  private wake = () => {};

  private constructor(readonly socket: Socket) {
    socket.on('data', (chunk) => {
      this.input = Buffer.concat([this.input, chunk]);
      this.wake();
    });
    socket.on('error', () => {});
    socket.on('close', () => {
      this.closed = true;
      this.wake();
    });
  }

  static async connect(port: number, { allowHalfOpen = false } = {}) {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true, allowHalfOpen });
    await once(socket, 'connect');
    return new ScriptedSender(socket);
  }

  send(...parts: Buffer[]) {
    this.socket.write(Buffer.concat(parts));
    return this;
  }

  /** The next PDU, or null once the connection has closed. */
  async next(): Promise<{ type: number; body: Buffer } | null> {
    while (this.input.length < 6 || this.input.length < 6 + this.input.readUInt32BE(2)) {
      if (this.closed) return null;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const whole = this.input.subarray(0, 6 + this.input.readUInt32BE(2));
    this.input = this.input.subarray(whole.length);
    return { type: whole[0]!, body: whole.subarray(6) };
  }

  /** The types of all PDUs from here until the connection closes. */
  async rest() {
    const types: number[] = [];
    for (let next = await this.next(); next; next = await this.next()) types.push(next.type);
    return types;
  }

  async associate(proposal?: Proposal) {
    const items = itemsOf((await this.send(associateRequest(proposal)).expect(Pdu.Accept)).subarray(68));
    const userItems = new Map(itemsOf(items.find(({ type }) => type === 0x50)!.body).map((it) => [it.type, it.body]));
    const contexts = items
      .filter(({ type }) => type === 0x21)
      .map(({ body }) => ({ id: body[0]!, result: body[2]!, syntax: body.subarray(8).toString() }));
    return { contexts, userItems, maxPdu: userItems.get(0x51)!.readUInt32BE() };
  }

  async response() {
    const values = new Map<number, Buffer>();
    const head = await this.gather();
    for (let at = 0; at < head.length; at += 8 + head.readUInt32LE(at + 4)) {
      values.set(head.readUInt16LE(at + 2), head.subarray(at + 8, at + 8 + head.readUInt32LE(at + 4)));
    }
    if (values.get(0)?.readUInt32LE() !== head.length - 12) throw new Error('Wrong command group length');
    const number = (element: number) => values.get(element)?.readUInt16LE();
    const text = (element: number) =>
      values
        .get(element)
        ?.toString()
        .replace(/[\0 ]$/, '');
    const dataset = number(0x800) === 0x101 ? null : await this.gather();
    return { status: number(0x900), id: number(0x120), uid: text(0x1000), comment: text(0x902), number, dataset };
  }

  async status(...parts: Buffer[]) {
    return (await this.send(...parts).response()).status;
  }

  private async expect(type: number) {
    const next = await this.next();
    if (next?.type !== type) throw new Error(`Expected PDU type ${type}, got ${next?.type ?? 'a closed connection'}`);
    return next.body;
  }

  private async gather() {
    const parts: Buffer[] = [];
    for (;;) {
      const body = await this.expect(Pdu.Data);
      if (body.readUInt32BE() !== body.length - 4) throw new Error('Expected one PDV in each PDU');
      this.dataPdus.push(body);
      parts.push(body.subarray(6));
      if (body[5]! & 2) return Buffer.concat(parts);
    }
  }
}
