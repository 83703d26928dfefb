import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { unpacking } from '../read.js';
import { child, children, drop, parseXml, xmlBytes, type Element } from './xml.js';

const CONTENT_TYPES = '[Content_Types].xml';
const relationsPart = (part: string): string =>
  path.posix.join(path.posix.dirname(part), '_rels', `${path.posix.basename(part)}.rels`);

/** The parts of an xlsx file. A part that is not marked as edited keeps its bytes. */
export class Package {
  readonly workbookPart: string;
  private readonly parsed = new Map<string, Element>();
  private readonly edited = new Set<string>();
  private hasNewText = false;

  constructor(private readonly parts: Record<string, Uint8Array>) {
    this.workbookPart = this.relations('').find(({ type }) => type === 'officeDocument')?.part ?? '';
  }

  static async of(bytes: Buffer): Promise<Package> {
    return new Package(await unpacking(bytes, () => unzipSync(bytes)));
  }

  read(part: string): Element {
    const root = this.parsed.get(part) ?? parseXml(this.parts[part] ?? new Uint8Array());
    this.parsed.set(part, root);
    return root;
  }

  edit(part: string): Element {
    this.edited.add(part);
    return this.read(part);
  }

  sheets(): { name: string; part: string }[] {
    const worksheets = this.relations(this.workbookPart).filter(({ type }) => type === 'worksheet');
    return children(child(this.read(this.workbookPart), 'sheets'), 'sheet').flatMap((sheet) => {
      const id = Array.from(sheet.attributes).find(({ localName }) => localName === 'id')?.value;
      const part = worksheets.find(({ element }) => element.getAttribute('Id') === id)?.part;
      return part ? [{ name: sheet.getAttribute('name') ?? '', part }] : [];
    });
  }

  partOf(type: 'styles' | 'sharedStrings'): string | undefined {
    return this.relations(this.workbookPart).find((one) => one.type === type && one.part in this.parts)?.part;
  }

  /** The parts of one type that a part refers to. */
  partsOf(from: string, type: string): string[] {
    if (!(relationsPart(from) in this.parts)) return [];
    return this.relations(from).flatMap((one) => (one.type === type && one.part in this.parts ? one.part : []));
  }

  /** For a part that may not be XML. `edit` gets one character for each byte. */
  editText(part: string, edit: (text: string) => string): void {
    const before = Buffer.from(this.parts[part] ?? []).toString('latin1');
    const after = edit(before);
    if (after === before) return;
    this.parts[part] = Buffer.from(after, 'latin1');
    this.hasNewText = true;
  }

  dropRelation(from: string, id: string): void {
    if (!(relationsPart(from) in this.parts)) return;
    drop(children(this.edit(relationsPart(from))).find((relation) => relation.getAttribute('Id') === id));
  }

  /** Excel calls a file damaged whose calculation chain lists a formula that has gone. It rebuilds a missing chain. */
  dropCalculationChain(): void {
    const chain = this.relations(this.workbookPart).find(({ type }) => type === 'calcChain');
    if (!chain) return;
    this.edit(relationsPart(this.workbookPart)).removeChild(chain.element);
    drop(children(this.edit(CONTENT_TYPES)).find((type) => type.getAttribute('PartName') === `/${chain.part}`));
    delete this.parts[chain.part];
  }

  /** Null if nothing was edited. */
  bytes(): Uint8Array | null {
    for (const part of this.edited) this.parts[part] = xmlBytes(this.read(part));
    return this.edited.size > 0 || this.hasNewText ? zipSync(this.parts, { level: 3 }) : null;
  }

  private relations(from: string): { type: string; part: string; element: Element }[] {
    return children(this.read(relationsPart(from))).map((element) => ({
      type: path.posix.basename(element.getAttribute('Type') ?? ''),
      part: path.posix.resolve('/', path.posix.dirname(from), element.getAttribute('Target') ?? '').slice(1),
      element,
    }));
  }
}
