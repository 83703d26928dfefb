import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

// An archive that says exactly what a test tells it to. It shares no code with the client, so that a mistake in
// our encoding cannot cancel itself out.

const IMPLICIT = '1.2.840.10008.1.2';
const NO_DATASET = 0x0101;
export const Pdu = { AssociateRq: 1, AssociateAc: 2, AssociateRj: 3, Data: 4, ReleaseRq: 5, ReleaseRp: 6, Abort: 7 };

const bytes = (size: number, value: number, order: 'BE' | 'LE') => {
  const buffer = Buffer.alloc(size);
  buffer[`writeUInt${order}`](value, 0, size);
  return buffer;
};
const item = (type: number, ...parts: Buffer[]) =>
  Buffer.concat([Buffer.of(type, 0), bytes(2, Buffer.concat(parts).length, 'BE'), ...parts]);
export const pdu = (type: number, ...parts: Buffer[]) =>
  Buffer.concat([Buffer.of(type, 0), bytes(4, Buffer.concat(parts).length, 'BE'), ...parts]);
export const pdv = (context: number, flags: number, data: Buffer) =>
  Buffer.concat([bytes(4, data.length + 2, 'BE'), Buffer.of(context, flags), data]);

/** By tag: Latin-1 text, an unsigned short, or bytes. */
export type Elements = Record<number, string | number | Buffer>;

function implicit(elements: Elements) {
  const encoded = Object.entries(elements).map(([tag, value]) => {
    const padded = typeof value === 'string' && value.length % 2 ? `${value} ` : value;
    const data = typeof padded === 'number' ? bytes(2, padded, 'LE') : Buffer.from(padded as string, 'latin1');
    return [bytes(2, +tag >>> 16, 'LE'), bytes(2, +tag & 0xffff, 'LE'), bytes(4, data.length, 'LE'), data];
  });
  return Buffer.concat(encoded.flat());
}

function parseImplicit(data: Buffer) {
  const elements = new Map<number, Buffer>();
  for (let at = 0; at < data.length; at += 8 + data.readUInt32LE(at + 4)) {
    const tag = data.readUInt16LE(at) * 0x10000 + data.readUInt16LE(at + 2);
    elements.set(tag, data.subarray(at + 8, at + 8 + data.readUInt32LE(at + 4)));
  }
  return elements;
}

export interface Request {
  socket: Socket;
  context: number;
  command: Map<number, Buffer>;
  data: Buffer;
  /** The identifier as text, by tag. */
  keys(): Record<number, string>;
  /** The PDVs of a response, for tests that pack them their own way. */
  pdvs(status: number, identifier?: Elements, command?: Elements): Buffer[];
  reply(status: number, identifier?: Elements, command?: Elements): void;
}

export interface Script {
  /** Takes the place of accepting the association. */
  associate?(socket: Socket): void;
  request?(request: Request): void;
  /** The result for every presentation context; 0 accepts it, as implicit VR. */
  contextResult?: number;
  maxPdu?: number;
  ignoreRelease?: boolean;
}

function accept(body: Buffer, { contextResult = 0, maxPdu = 16384 }: Script) {
  const items = [item(0x10, Buffer.from('1.2.840.10008.3.1.1.1'))];
  for (let at = 68; at < body.length; at += 4 + body.readUInt16BE(at + 2)) {
    if (body[at] !== 0x20) continue;
    items.push(item(0x21, Buffer.of(body[at + 4], 0, contextResult, 0), item(0x40, Buffer.from(IMPLICIT))));
  }
  const user = item(0x50, item(0x51, bytes(4, maxPdu, 'BE')), item(0x52, Buffer.from('2.25.1')));
  return pdu(Pdu.AssociateAc, body.subarray(0, 68), ...items, user);
}

function requestOf(socket: Socket, context: number, command: Map<number, Buffer>, data: Buffer): Request {
  const pdvs: Request['pdvs'] = (status, identifier, more) => {
    const fields = implicit({
      0x0002: command.get(0x0002)!,
      0x0100: command.get(0x0100)!.readUInt16LE() | 0x8000,
      0x0120: command.get(0x0110)!,
      0x0800: identifier ? 1 : NO_DATASET,
      0x0900: status,
      ...more,
    });
    const first = pdv(context, 3, Buffer.concat([implicit({ 0: bytes(4, fields.length, 'LE') }), fields]));
    return identifier ? [first, pdv(context, 2, implicit(identifier))] : [first];
  };
  const keys = () =>
    Object.fromEntries([...parseImplicit(data)].map(([tag, v]) => [tag, v.toString('latin1').replace(/[ \0]$/, '')]));
  const reply: Request['reply'] = (...response) => pdvs(...response).forEach((one) => socket.write(pdu(Pdu.Data, one)));
  return { socket, context, command, data, keys, pdvs, reply };
}

/** Listens on loopback until the test ends. `seen` lists every PDU that came in. */
export async function scriptedPeer(script: Script) {
  const seen: { type: number; body: Buffer }[] = [];
  const requests: Request[] = [];
  const sockets = new Set<Socket>();

  function serve(socket: Socket) {
    let unread = Buffer.alloc(0);
    let command: Buffer[] = [];
    let data: Buffer[] = [];
    const takePdv = (body: Buffer) => {
      const [context, flags] = [body[4], body[5]];
      (flags & 1 ? command : data).push(body.subarray(6));
      if (!(flags & 2)) return;
      const fields = parseImplicit(Buffer.concat(command));
      if (flags & 1 && fields.get(0x0800)!.readUInt16LE() !== NO_DATASET) return;
      const request = requestOf(socket, context, fields, Buffer.concat(data));
      [command, data] = [[], []];
      requests.push(request);
      script.request?.(request);
    };
    socket.on('data', (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      while (unread.length >= 6 && unread.length >= 6 + unread.readUInt32BE(2)) {
        const [type, body] = [unread[0], unread.subarray(6, 6 + unread.readUInt32BE(2))];
        unread = unread.subarray(6 + body.length);
        seen.push({ type, body });
        if (type === Pdu.AssociateRq && script.associate) script.associate(socket);
        else if (type === Pdu.AssociateRq) socket.write(accept(body, script));
        else if (type === Pdu.Data) takePdv(body);
        else if (type === Pdu.ReleaseRq && !script.ignoreRelease) socket.end(pdu(Pdu.ReleaseRp, Buffer.alloc(4)));
      }
    });
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    sockets.add(socket);
  }

  const server = createServer(serve);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    sockets.forEach((socket) => socket.destroy());
    server.close();
  });
  const { port } = server.address() as AddressInfo;
  return { peer: { name: 'pacs', aeTitle: 'PACS', host: '127.0.0.1', port }, seen, requests, sockets };
}
