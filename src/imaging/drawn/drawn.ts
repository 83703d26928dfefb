// Finds text, rulers and grids that were drawn into a scan's pixels. docs/drawn-text.md has the method.
import type { Plane } from '../../dicom/geometry.js';
import type { Drawn } from '../../scase/types.js';
import { numbersFromHead } from '../stacks/numbering.js';
import type { Scan } from '../volume/scan.js';
import { Average } from './average.js';
import { findGrid } from './grid.js';
import { findInk } from './ink.js';
import { findEnlargedLettering, findLettering } from './lettering.js';
import { lacksNoise, type Box, type Picture } from './picture.js';
import { drawnOf, type Sighting } from './places.js';

export type { Drawn, DrawnPlace } from '../../scase/types.js';

/** So many slices in a row are averaged, and then all of them. */
const RUN = 16;
/** No scanner makes pixels this large, but resampling does. */
const COARSE_MM = 1.5;

export interface DrawnOptions {
  signal?: AbortSignal;
  /** Less evidence is enough, since the header gives reason to expect drawn text. */
  wary?: boolean;
}

/** Looks at each slice once, in order, also while somebody else is reading the scan. */
export class DrawnSearch {
  /** The same scan. What is read through it need not be decoded again for the search. */
  readonly scan: Scan;
  private next = 0;
  /** Without noise to take away, averaging would only lay shapes over each other. */
  private hasNoise = false;
  private readonly sightings: Sighting[] = [];
  private readonly run: Average;
  private readonly whole: Average;

  constructor(
    private readonly source: Scan,
    private readonly options: DrawnOptions = {},
  ) {
    this.run = new Average(source.rows, source.columns);
    this.whole = new Average(source.rows, source.columns);
    this.scan = { ...source, read: (index) => this.read(index) };
  }

  /** Looks at the slices that nobody has read. */
  async finish(): Promise<Drawn | null> {
    const { planes } = this.source;
    if (this.next < planes.length) await this.read(planes.length - 1);
    if (planes.length > RUN) this.lookAtAverage(this.whole);
    return drawnOf(this.sightings, planes);
  }

  private async read(wanted: number): Promise<Int16Array> {
    for (;;) {
      this.options.signal?.throwIfAborted();
      const index = Math.min(this.next, wanted);
      const values = await this.source.read(index);
      if (index === this.next) this.lookAt(values);
      if (index === wanted) return values;
    }
  }

  private lookAt(values: Int16Array): void {
    const { rows, columns, planes } = this.source;
    const { wary = false } = this.options;
    const picture = { values, rows, columns };
    const index = this.next++;
    const boxes = [...findInk(picture, wary), ...this.letteringIn(picture), ...findGrid(picture)];
    if (boxes.length > 0) this.sightings.push({ first: index, last: index, boxes });
    this.hasNoise ||= !lacksNoise(picture);
    this.run.add(values);
    if (this.run.count < RUN && this.next < planes.length) return;
    this.lookAtAverage(this.run);
    this.run.moveTo(this.whole);
  }

  private letteringIn(picture: Picture): Box[] {
    return findLettering(picture, this.options.wary ?? false, Math.min(...this.source.planes[0]!.spacing) >= COARSE_MM);
  }

  private lookAtAverage(average: Average): void {
    if (!this.hasNoise || average.count < 2) return;
    const [first, last] = [this.next - average.count, this.next - 1];
    // What was found on one slice shows in the average too, and would be laid to all of them.
    if ((this.sightings.at(-1)?.last ?? -1) >= first) return;
    const picture = average.picture();
    const boxes = [...this.letteringIn(picture), ...findEnlargedLettering(picture), ...findGrid(picture)];
    if (boxes.length > 0) this.sightings.push({ first, last, boxes });
  }
}

/** Checks every slice at full resolution. Null where nothing is found. */
export function findDrawn(scan: Scan, options: DrawnOptions = {}): Promise<Drawn | null> {
  return new DrawnSearch(scan, options).finish();
}

/** A sentence that says where, and nothing of what is written. `planes` are those of the scan that was searched. */
export function describeDrawn({ slices, first, last }: Drawn, planes: Plane[]): string {
  const numbers = numbersFromHead(planes);
  const [upper, lower] = [numbers[first]!, numbers[last]!].sort((a, b) => a - b);
  const range = `${upper} to ${lower}`;
  const where =
    slices === 1
      ? `slice ${upper}`
      : slices === last - first + 1
        ? `slices ${range}`
        : `${slices} of the slices ${range}`;
  return `Text, a ruler or a grid seems to be drawn into the pixels of ${where}.`;
}
