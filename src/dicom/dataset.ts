/** Group and element as one number: (0010,0020) is 0x00100020. */
export type Tag = number;

/**
 * Text VRs (DS and IS too) hold decoded strings without padding, one per value. Binary number VRs and AT hold
 * numbers, SQ holds datasets, and the rest hold little-endian bytes. An empty element holds an empty list.
 */
export type Value = string[] | number[] | Dataset[] | Uint8Array;

export interface Element {
  vr: string;
  value: Value;
}

export type Dataset = Map<Tag, Element>;

function listAt(dataset: Dataset, tag: Tag): (string | number | Dataset)[] {
  const value = dataset.get(tag)?.value;
  return Array.isArray(value) ? value : [];
}

export function texts(dataset: Dataset, tag: Tag): string[] {
  return listAt(dataset, tag)
    .filter((value) => typeof value === 'string')
    .map((value) => value.trim());
}

/** The first value, or '' where there is none. */
export function text(dataset: Dataset, tag: Tag): string {
  return texts(dataset, tag)[0] ?? '';
}

/** Reads a DS or IS value, with a decimal comma if need be. NaN if it is no number. */
export function parseDecimal(value: string): number {
  const plain = value.trim().replace(',', '.');
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** Every value as a number, or none if any is not one. */
export function numbers(dataset: Dataset, tag: Tag): number[] {
  const values = listAt(dataset, tag).map((value) => (typeof value === 'string' ? parseDecimal(value) : value));
  return values.every((value): value is number => Number.isFinite(value)) ? values : [];
}

export function number(dataset: Dataset, tag: Tag): number | null {
  return numbers(dataset, tag)[0] ?? null;
}

export function items(dataset: Dataset, tag: Tag): Dataset[] {
  return listAt(dataset, tag).filter((value) => value instanceof Map);
}

/** Every element, at every depth. */
export function* elementsOf(dataset: Dataset): Generator<[Tag, Element]> {
  for (const [tag, element] of dataset) {
    yield [tag, element];
    if (element.vr === 'SQ') for (const item of items(dataset, tag)) yield* elementsOf(item);
  }
}

/** As the standard writes it: (0010,0020). */
export function formatTag(tag: Tag): string {
  const hex = tag.toString(16).toUpperCase().padStart(8, '0');
  return `(${hex.slice(0, 4)},${hex.slice(4)})`;
}
