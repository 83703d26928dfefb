import type { Break } from '../../store/index/stacks.js';
import { placeOf } from './compare.js';
import { markOfSlice, valuesIn } from './marks.js';
import type { SourceSlice } from './sources.js';

const numberOf = ({ header }: SourceSlice): string => `number ${header.instanceNumber}`;

/** The images of one version, found by UID or by place. */
export class Version {
  readonly slices = new Set<SourceSlice>();
  /** Of those that differ from an earlier version: how, and from which image. */
  readonly differing = new Map<SourceSlice, { from: SourceSlice; differences: string[] }>();
  /** Every copy of its images, the spare ones too. */
  readonly copies: SourceSlice[] = [];
  /** Those that came by themselves, and were joined to it though nothing shows that they are its own. */
  readonly guessed = new Set<SourceSlice>();
  breaks: Break[] = [];
  /** How many images the first version has in the stacks that this one leaves as they are. */
  shared = 0;
  private readonly byKey = new Map<string, SourceSlice[]>();

  constructor(slices: SourceSlice[] = []) {
    for (const slice of slices) this.add(slice);
  }

  add(slice: SourceSlice): void {
    this.slices.add(slice);
    this.copies.push(slice);
    for (const key of [slice.filedUid, placeOf(slice), numberOf(slice)]) {
      if (!this.byKey.has(key)) this.byKey.set(key, []);
      this.byKey.get(key)!.push(slice);
    }
  }

  get isFiled(): boolean {
    return this.copies.some(({ filedIn }) => filedIn);
  }

  /** The images that it has under the same UID, and then those at the same place. */
  twinsOf(slice: SourceSlice): SourceSlice[] {
    const found = [slice.filedUid, placeOf(slice)].flatMap((key) => this.byKey.get(key) ?? []);
    return [...new Set(found)].filter((twin) => this.slices.has(twin));
  }

  /** Its twins, or else the image of the same number and values: a corrected geometry may come under new UIDs. */
  async counterpartsOf(slice: SourceSlice): Promise<SourceSlice[]> {
    const twins = this.twinsOf(slice);
    if (twins.length > 0 || slice.header.instanceNumber === null) return twins;
    for (const other of this.byKey.get(numberOf(slice)) ?? []) {
      const values = this.slices.has(other) && valuesIn(await markOfSlice(other));
      if (values && values === valuesIn(await markOfSlice(slice))) return [other];
    }
    return [];
  }

  async sharesImagesWith(slices: SourceSlice[]): Promise<boolean> {
    for (const slice of slices) if ((await this.counterpartsOf(slice)).length > 0) return true;
    return false;
  }
}
