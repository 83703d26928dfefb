import { items, texts, type Dataset, type Tag } from '../../dicom/dataset.js';
import type { DicomFile } from '../../dicom/read.js';
import { readingsOf } from './dates.js';

/** What a source file says about who it shows, who handled it and where. */
export interface Identifiers {
  /** Every person's name, as stored. */
  names: string[];
  /** YYYYMMDD. A malformed date gives each date that it could mean. */
  birthDates: string[];
  /** Numbers and codes, which identify only when whole. */
  ids: string[];
  /** Addresses and institutions, of which one word can be enough. */
  places: string[];
}

export const NOBODY: Identifiers = { names: [], birthDates: [], ids: [], places: [] };

const BIRTH_DATE = 0x00100030;
const STATION_NAME = 0x00081010;
const MODEL_NAME = 0x00081090;

const ID_TAGS = [
  [0x00100020, 0x00101000, 0x00101090, 0x00100033], // the patient's IDs, record locator, birth date in another calendar
  [0x00080050, 0x00200010, 0x00380010, 0x00380060], // accession, study, admission, episode
  [0x00400009, 0x00400253, 0x00401001, 0x00402016, 0x00402017], // procedure steps and orders
  [0x00102154, 0x00102155, 0x00080094, 0x00401103, 0x00401104, 0x00402010], // telephone and e-mail
  [0x00120040, 0x00120042], // trial subject
  [STATION_NAME, 0x00181000, 0x00181008, 0x0018700a, 0x00400242], // station and serial numbers
  [0x00020016, 0x00020017, 0x00020018, 0x00080054, 0x00080055, 0x00400241], // AE titles
].flat();

const PLACE_TAGS = [
  [0x00101040, 0x00102152, 0x00380300, 0x00380400], // where the patient lives or stays
  [0x00080080, 0x00080081, 0x00081040, 0x00100021, 0x00102299, 0x00120031, 0x0040a027], // institutions
  [0x00080092, 0x00401102], // other people's addresses
].flat();

const KINDS = new Map<Tag, keyof Identifiers>([
  [BIRTH_DATE, 'birthDates'],
  ...ID_TAGS.map((tag) => [tag, 'ids'] as const),
  ...PLACE_TAGS.map((tag) => [tag, 'places'] as const),
]);

function collect(dataset: Dataset, found: Identifiers): void {
  for (const [tag, { vr }] of dataset) {
    if (vr === 'SQ') for (const item of items(dataset, tag)) collect(item, found);
    const kind = vr === 'PN' ? 'names' : KINDS.get(tag);
    if (!kind) continue;
    const values = texts(dataset, tag).filter(Boolean);
    // A station that is named after its model says nothing more than the model does.
    if (tag === STATION_NAME && values.join() === texts(dataset, MODEL_NAME).join()) continue;
    for (const value of kind === 'birthDates' ? values.flatMap(readingsOf) : values) {
      if (!found[kind].includes(value)) found[kind].push(value);
    }
  }
}

/** Looks at every depth, private elements and the file meta group included. */
export function identifiersOf(file: Pick<DicomFile, 'meta' | 'dataset'>): Identifiers {
  const found: Identifiers = { names: [], birthDates: [], ids: [], places: [] };
  collect(file.dataset, found);
  collect(file.meta, found);
  return found;
}
