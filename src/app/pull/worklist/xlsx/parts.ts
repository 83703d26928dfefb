// The XML parts of a workbook are read as streams, so that a large one costs no memory and can be left early.
import path from 'node:path';
import { crc32 } from 'node:zlib';
// @ts-expect-error The package has no types. `SaxParser` describes what is used of it.
import { Parser } from 'saxen';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { ListFault } from '../row.js';

const MAX_UNPACKED_BYTES = 100 * 1024 ** 2;

export type Attributes = Partial<Record<string, string>>;
type Decode = (text: string) => string;

interface SaxParser {
  on(event: 'openTag', listener: (name: string, attributes: () => Attributes, decode: Decode) => void): void;
  on(event: 'closeTag' | 'cdata', listener: (text: string) => void): void;
  on(event: 'text', listener: (text: string, decode: Decode) => void): void;
  write(xml: string): void;
  end(): void;
}

/** Names come without their prefixes, which differ from writer to writer. */
export interface Visitor {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface Relation {
  id: string;
  type: string;
  part: string;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

export class Parts {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async of(bytes: Buffer): Promise<Parts> {
    const zip = await yauzl.fromBufferPromise(bytes);
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    return new Parts(zip, entries);
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  async *chunks(part: string): AsyncGenerator<string> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw new Error(`The workbook lacks ${part}.`);
    if (entry.uncompressedSize > MAX_UNPACKED_BYTES) throw new ListFault('unpacks to more than 100 MB. Split it.');
    const decoder = new TextDecoder();
    let checksum = 0;
    for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk as Buffer, checksum);
      yield decoder.decode(chunk as Buffer, { stream: true });
    }
    // yauzl does not check this, and one wrong digit is another patient.
    if (checksum !== entry.crc32) throw new Error(`${part} is damaged.`);
  }

  async visit(part: string, visitor: Visitor): Promise<void> {
    const parser = new (Parser as new () => SaxParser)();
    parser.on('openTag', (name, attributesOf, decode) => {
      const [raw, attributes] = [attributesOf(), {} as Attributes];
      for (const key in raw) attributes[localName(key)] = decode(raw[key] ?? '');
      visitor.open?.(localName(name), attributes);
    });
    parser.on('text', (text, decode) => visitor.text?.(decode(text)));
    parser.on('cdata', (text) => visitor.text?.(text));
    parser.on('closeTag', (name) => visitor.close?.(localName(name)));
    for await (const chunk of this.chunks(part)) parser.write(chunk);
    parser.end();
  }

  async relations(from: string): Promise<Relation[]> {
    const [folder, found] = [path.posix.dirname(from), [] as Relation[]];
    await this.visit(path.posix.join(folder, '_rels', `${path.posix.basename(from)}.rels`), {
      open(name, { Id: id = '', Type = '', Target = '' }) {
        const part = path.posix.resolve('/', folder, Target).slice(1);
        if (name === 'Relationship') found.push({ id, type: path.posix.basename(Type), part });
      },
    });
    return found;
  }
}
