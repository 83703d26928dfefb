import { encodingOf } from './charset.js';
import { Cursor, cutOff, type Walk } from './cursor.js';
import { formatTag, number, texts, type Dataset, type Tag } from './dataset.js';
import { vrOf } from './dictionary.js';
import { DicomError } from './error.js';
import { MAX_PADDING_BYTES, MAX_SEQUENCE_DEPTH, MAX_VALUE_BYTES } from './limits.js';
import { Tags } from './tags.js';
import { decodeValue, type ValueFormat } from './values.js';
import {
  explicitVrAt,
  ITEM,
  ITEM_END,
  LONG_HEAD,
  LONG_VRS,
  MAGIC,
  META_GROUP,
  SEQUENCE_END,
  SHORT_HEAD,
  UNDEFINED_LENGTH,
} from './vr.js';

const TRAILING_PADDING = 0xfffcfffc;
const PIXEL_TAGS: Tag[] = [Tags.PixelData, Tags.FloatPixelData, Tags.DoubleFloatPixelData];
/** Rough bytes of memory, counted against the header's limit. */
const COST = { element: 128, item: 256, value: 24 };

export interface Span {
  offset: number;
  length: number;
}

/** Offsets count from the start of the file or, in a deflated file, of the inflated dataset. */
export interface PixelData extends Span {
  vr: string;
  /** Null for native pixels. The first one is the basic offset table. */
  fragments: Span[] | null;
  /** The file ends after a fragment, without the delimiter. */
  isUnclosed: boolean;
}

interface Scope extends ValueFormat {
  explicit: boolean;
  signedPixels: boolean;
  depth: number;
}

interface Head {
  tag: Tag;
  /** As written: undefined in implicit VR. */
  vr: string | undefined;
  length: number;
}

const damaged = (tag: Tag, cause: string): DicomError =>
  new DicomError(`The dataset is damaged at ${formatTag(tag)}: ${cause}`);

/** Reads the elements at a cursor. Pixel data is located and other bulk values are passed over; neither is read. */
export class Walker {
  pixelData: PixelData | null = null;
  /** How the outermost dataset is written, whatever was declared. */
  explicit = true;
  /** Where each record of a DICOMDIR begins, since its records refer to each other so. */
  readonly recordOffsets: number[] = [];
  private lastTag: Tag = 0;

  constructor(private readonly cursor: Cursor) {}

  /** Ends at the first element of another group, since the group length is often wrong. */
  *meta(): Walk<Dataset> {
    const { cursor } = this;
    const meta: Dataset = new Map();
    const scope = yield* this.outerScope(false);
    for (;;) {
      if (cursor.available < LONG_HEAD) yield LONG_HEAD;
      if (cursor.available < 2 || cursor.window.readUInt16LE(cursor.at) !== META_GROUP) return meta;
      // Some writers repeat an element of this group at the start of an implicit dataset.
      scope.explicit = this.looksExplicit();
      yield* this.element(meta, this.head(scope), scope);
    }
  }

  *dataset(bigEndian: boolean): Walk<Dataset> {
    const scope = yield* this.outerScope(bigEndian);
    this.explicit = scope.explicit;
    return yield* this.elements(scope, Infinity);
  }

  private *outerScope(bigEndian: boolean): Walk<Scope> {
    if (this.cursor.available < LONG_HEAD) yield LONG_HEAD;
    return { bigEndian, explicit: this.looksExplicit(), encoding: undefined, signedPixels: false, depth: 0 };
  }

  private looksExplicit(): boolean {
    return explicitVrAt(this.cursor.window, this.cursor.at) !== undefined;
  }

  private uint16(offset: number, { bigEndian }: Scope): number {
    const { window, at } = this.cursor;
    return bigEndian ? window.readUInt16BE(at + offset) : window.readUInt16LE(at + offset);
  }

  private uint32(offset: number, { bigEndian }: Scope): number {
    const { window, at } = this.cursor;
    return bigEndian ? window.readUInt32BE(at + offset) : window.readUInt32LE(at + offset);
  }

  private head(scope: Scope): Head {
    const { cursor } = this;
    if (cursor.available < SHORT_HEAD) throw cutOff(this.lastTag);
    const tag = this.uint16(0, scope) * 0x10000 + this.uint16(2, scope);
    const delimiter = tag >= ITEM && tag <= SEQUENCE_END;
    if (!delimiter) this.lastTag = tag;
    if (delimiter || !scope.explicit) {
      const length = this.uint32(4, scope);
      cursor.position += SHORT_HEAD;
      return { tag, vr: undefined, length };
    }
    const vr = explicitVrAt(cursor.window, cursor.at);
    if (!vr) throw damaged(tag, 'it has no valid VR');
    const long = LONG_VRS.has(vr);
    if (long && cursor.available < LONG_HEAD) throw cutOff(tag);
    const length = long ? this.uint32(8, scope) : this.uint16(6, scope);
    cursor.position += long ? LONG_HEAD : SHORT_HEAD;
    return { tag, vr, length };
  }

  /** `end` is Infinity where a delimiter, or the end of the file, closes the dataset. */
  private *elements(scope: Scope, end: number): Walk<Dataset> {
    const { cursor } = this;
    const dataset: Dataset = new Map();
    while (cursor.position < end) {
      if (cursor.available < LONG_HEAD) yield LONG_HEAD;
      if (scope.depth === 0 && cursor.available === 0) break;
      if (scope.depth === 0 && !this.pixelData && this.atZeros()) {
        yield* this.padding();
        break;
      }
      if (scope.depth === 0 && this.pixelData && (yield* this.rest(dataset, scope))) break;
      const head = this.head(scope);
      if (head.tag === ITEM_END && scope.depth > 0) break;
      if (head.tag >= ITEM) throw damaged(this.lastTag, 'an item or delimiter is out of place');
      if (!this.plainElement(dataset, head, scope)) yield* this.element(dataset, head, scope);
    }
    if (cursor.position > end) throw damaged(this.lastTag, 'it runs past the end of its item');
    return dataset;
  }

  /** Reads what follows the pixels, unless that is long. Bytes that are no elements are passed over, as viewers do. */
  private *rest(dataset: Dataset, scope: Scope): Walk<boolean> {
    const { cursor } = this;
    if (cursor.available <= MAX_PADDING_BYTES) yield 2 * MAX_PADDING_BYTES;
    if (cursor.available > MAX_PADDING_BYTES) return false;
    const bytes = cursor.window.subarray(cursor.at);
    const inMemory = new Cursor(bytes);
    try {
      const found = inMemory.runInMemory(new Walker(inMemory).elements({ ...scope }, Infinity));
      for (const [tag, element] of found) if (tag > Tags.PixelData && !dataset.has(tag)) dataset.set(tag, element);
      if (!found.has(Tags.Rows)) return true;
    } catch (error) {
      if (!(error instanceof DicomError)) throw error;
      if (!bytes.includes(MAGIC)) return true;
    }
    throw damaged(Tags.PixelData, 'a second image follows it in the same file');
  }

  private atZeros(): boolean {
    const { window, at } = this.cursor;
    const end = Math.min(window.length, at + SHORT_HEAD);
    for (let index = at; index < end; index++) if (window[index] !== 0) return false;
    return true;
  }

  private *padding(): Walk<void> {
    const { cursor } = this;
    yield MAX_PADDING_BYTES + 1;
    if (cursor.available > MAX_PADDING_BYTES || cursor.window.subarray(cursor.at).some((byte) => byte !== 0)) {
      throw damaged(this.lastTag, 'zeros follow it in place of an element');
    }
  }

  private vrFor({ tag, vr }: Head, scope: Scope): string {
    return vr === undefined || vr === 'UN' ? vrOf(tag, scope.signedPixels) : vr;
  }

  /** The common case, without the cost of a generator: a value that is already in the window. */
  private plainElement(dataset: Dataset, head: Head, scope: Scope): boolean {
    const { cursor } = this;
    const { tag, length } = head;
    if (length > cursor.available || length > MAX_VALUE_BYTES || isBulk(tag, scope)) return false;
    const vr = this.vrFor(head, scope);
    if (vr === 'SQ') return false;
    const value = decodeValue(vr, cursor.window, cursor.at, cursor.at + length, scopeWithin(head, scope));
    cursor.position += length;
    cursor.spend(COST.element + length + (Array.isArray(value) ? value.length * COST.value : 0));
    if (!dataset.has(tag)) dataset.set(tag, { vr, value });
    if (tag === Tags.SpecificCharacterSet) scope.encoding = encodingOf(texts(dataset, tag));
    if (tag === Tags.PixelRepresentation) scope.signedPixels = number(dataset, tag) === 1;
    return true;
  }

  private *element(dataset: Dataset, head: Head, scope: Scope): Walk<void> {
    const { tag, length } = head;
    const vr = this.vrFor(head, scope);
    const undefinedLength = length === UNDEFINED_LENGTH;
    if (vr === 'SQ' || (vr === 'UN' && undefinedLength)) {
      const value = yield* this.sequence(head, scopeWithin(head, scope));
      if (!dataset.has(tag)) dataset.set(tag, { vr: 'SQ', value });
    } else if (undefinedLength || length > MAX_VALUE_BYTES || isBulk(tag, scope)) {
      const offset = this.cursor.position;
      const [fragments, isUnclosed] = undefinedLength ? yield* this.fragments(tag, scope) : [null, false];
      if (!fragments && !(yield* this.cursor.skip(length))) throw cutOffValue(tag);
      if (scope.depth === 0 && PIXEL_TAGS.includes(tag)) {
        this.pixelData ??= { vr, offset, length: this.cursor.position - offset, fragments, isUnclosed };
      }
      this.cursor.spend(COST.element);
    } else {
      yield* this.cursor.need(length, tag);
      this.plainElement(dataset, head, scope);
    }
  }

  private *sequence({ tag, length }: Head, outer: Scope): Walk<Dataset[]> {
    if (outer.depth >= MAX_SEQUENCE_DEPTH) {
      throw new DicomError(`Sequences nest deeper than the limit of ${MAX_SEQUENCE_DEPTH} at ${formatTag(tag)}`);
    }
    const { cursor } = this;
    const end = this.endOf(length);
    const found: Dataset[] = [];
    cursor.spend(COST.element);
    while (cursor.position < end) {
      if (cursor.available < SHORT_HEAD + LONG_HEAD) yield SHORT_HEAD + LONG_HEAD;
      const item = this.head(outer);
      if (item.tag === SEQUENCE_END) break;
      if (item.tag !== ITEM) throw damaged(tag, 'the sequence holds something other than items');
      cursor.spend(COST.item);
      if (tag === Tags.DirectoryRecordSequence && outer.depth === 0)
        this.recordOffsets.push(cursor.position - SHORT_HEAD);
      // Items sent as UN should be implicit and those sent as SQ explicit, but both are seen the other way round.
      const scope = { ...outer, explicit: outer.explicit && this.looksExplicit(), depth: outer.depth + 1 };
      found.push(yield* this.elements(scope, this.endOf(item.length)));
    }
    if (cursor.position > end) throw damaged(tag, 'an item runs past the end of its sequence');
    return found;
  }

  private endOf(length: number): number {
    return length === UNDEFINED_LENGTH ? Infinity : this.cursor.position + length;
  }

  private *fragments(tag: Tag, scope: Scope): Walk<[found: Span[], isUnclosed: boolean]> {
    const { cursor } = this;
    const found: Span[] = [];
    for (;;) {
      if (cursor.available < LONG_HEAD) yield LONG_HEAD;
      if (cursor.available < SHORT_HEAD) {
        if (scope.depth > 0 || tag !== Tags.PixelData || found.length < 2) throw cutOffValue(tag);
        return [found, true];
      }
      const item = this.head(scope);
      if (item.tag === SEQUENCE_END) return [found, false];
      if (item.tag !== ITEM) throw damaged(tag, 'it holds something other than fragments');
      cursor.spend(COST.element);
      found.push({ offset: cursor.position, length: item.length });
      if (!(yield* cursor.skip(item.length))) throw cutOffValue(tag);
    }
  }
}

function isBulk(tag: Tag, scope: Scope): boolean {
  return tag >= Tags.FloatPixelData && scope.depth === 0 && (tag === TRAILING_PADDING || PIXEL_TAGS.includes(tag));
}

/** What is sent as UN is little endian in every transfer syntax. */
function scopeWithin(head: Head, scope: Scope): Scope {
  return head.vr === 'UN' && scope.bigEndian ? { ...scope, bigEndian: false } : scope;
}

function cutOffValue(tag: Tag): DicomError {
  if (!PIXEL_TAGS.includes(tag)) return cutOff(tag);
  return new DicomError(`The pixel data ${formatTag(tag)} is cut off: it is shorter than declared`);
}
