import { csvOf, type CsvRow } from '../../store/csv.js';
import { rounded, type Entry, type Unreadable } from './entry.js';

const COLUMNS: Record<string, (entry: Entry) => CsvRow[number] | undefined> = {
  number: ({ number }) => number,
  source: ({ source }) => source,
  series_number: ({ seriesNumber }) => seriesNumber,
  description: ({ description }) => description,
  label: ({ label }) => label,
  class: ({ className }) => className,
  scanner: ({ scanner }) => scanner,
  kernel: ({ kernel }) => kernel,
  kvp: ({ kvp }) => kvp,
  columns: ({ columns }) => columns,
  rows: ({ rows }) => rows,
  images: ({ images }) => images,
  bytes: ({ bytes }) => bytes,
  pixel_x_mm: ({ geometry }) => geometry?.pixelSpacing[1],
  pixel_y_mm: ({ geometry }) => geometry?.pixelSpacing[0],
  thickness_mm: ({ geometry }) => geometry?.sliceThickness && rounded(geometry.sliceThickness),
  step_mm: ({ geometry }) => geometry?.stepMm || null,
  uneven_steps: ({ geometry }) =>
    geometry && geometry.steps.length > 1
      ? geometry.steps.map(({ mm, count }) => `${count} x ${rounded(mm)} mm`).join(', ')
      : null,
  tilt_degrees: ({ geometry }) => geometry?.tiltDegrees,
  min_value: ({ range }) => range?.[0],
  max_value: ({ range }) => range?.[1],
  same_pixels_as: ({ duplicates }) => duplicates.join(' '),
  set_aside: ({ setAside }) => setAside,
  odd: ({ marks }) => marks.map(({ text }) => text).join(' '),
};

export const seriesCsv = (entries: Entry[]): string =>
  csvOf([Object.keys(COLUMNS), ...entries.map((entry) => Object.values(COLUMNS).map((cell) => cell(entry) ?? null))]);

export const unreadableCsv = (files: Unreadable[]): string =>
  csvOf([['source', 'cause'], ...files.map(({ source, cause }) => [source, cause])]);
