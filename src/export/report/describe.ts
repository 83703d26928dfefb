import { stat } from 'node:fs/promises';
import { distance } from '../../dicom/geometry.js';
import { readDicom } from '../../dicom/read.js';
import { describeDrawn, DrawnSearch, type Drawn } from '../../imaging/drawn/drawn.js';
import { finerScanOf, hasCaptureSigns } from '../../imaging/drawn/files.js';
import { drawProjection, drawSlice } from '../../imaging/preview/preview.js';
import { isColour, kindOf } from '../../imaging/stacks/kind.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import { FEW_SLICES, MAX_DEGREES_FROM_AXIAL } from '../../imaging/stacks/tolerances.js';
import { reduce } from '../../imaging/volume/reduce.js';
import { cleanerFor } from '../../pipeline/anonymise/clean-text.js';
import { identifiersOf, type Identifiers } from '../../pipeline/anonymise/identifiers.js';
import { classifyScan, triage, unitOf, type SiteKernels } from '../../pipeline/classify/classifier.js';
import { baseLabel, describeClass } from '../../scase/labels.js';
import { anatomyFor, classFor } from '../../scase/matching/series-class.js';
import type { Findings } from '../../scase/types.js';
import type { SeriesRow } from '../../store/index/cases.js';
import { hasDrawnOnRecord } from '../../store/tree/series-file.js';
import type { Entry } from './entry.js';
import { Tally } from './pixels.js';

/** A thinner stack projects to a mere line. */
const PROJECTED_FROM_MM = 20;

export interface Describing {
  kernels: SiteKernels;
  keepWords: string[];
  minSlices: number;
  /** A filed series keeps the class that it has. */
  row?: SeriesRow;
  signal?: AbortSignal;
  onSlice: () => void;
}

export interface Described {
  entry: Omit<Entry, 'number' | 'source'>;
  identifiers: Identifiers;
  tally: Tally;
}

type Class = Pick<Entry, 'label' | 'className'>;

function proposed(findings: Findings): Class {
  const shown = findings.shoulders.value;
  const sure = classFor(findings, shown === null || shown === 'none' ? 'both' : shown, 'preop');
  if (sure) return { label: baseLabel(sure), className: describeClass(sure) };
  const guess = anatomyFor(findings, null);
  return { label: '', className: guess ? `In doubt, perhaps ${guess}` : 'In doubt' };
}

/** Scouts, renderings and the key image of a reformat often bear text without declaring it. */
const mayBearText = ({ slices }: Stack): boolean =>
  slices.some(
    ({ header }) => kindOf(header) !== 'slice' || (slices.length <= FEW_SLICES && header.imageType[0] !== 'ORIGINAL'),
  );

export async function describeStack(
  stack: Stack,
  { kernels, keepWords, minSlices, row, signal, onSlice }: Describing,
): Promise<Described> {
  const { slices, geometry } = stack;
  const { header, path } = slices[0]!;
  const { verdict, reason, fileable } = triage(stack, row ? 0 : minSlices);
  const setAside = verdict === 'set-aside' ? reason : null;
  const grey = slices.filter(({ header }) => header.hasPixels && !isColour(header));
  const tally = new Tally(grey.length > 0 ? grey : slices, onSlice);
  const { scan } = tally;

  let picture: Uint8Array | null = null;
  let drawn: Drawn | null = null;
  let named: Class = { label: row?.label ?? '', className: row?.seriesClass ? describeClass(row.seriesClass) : '' };
  if (fileable && !mayBearText(stack)) {
    try {
      const isThin = distance(scan.planes[0]!.position, scan.planes.at(-1)!.position) < PROJECTED_FROM_MM;
      const wary = (await hasDrawnOnRecord(path)) || (await hasCaptureSigns(slices, signal));
      const finer = finerScanOf(slices);
      const search = new DrawnSearch(finer ?? scan, { wary });
      const volume = await reduce(finer ? scan : search.scan);
      drawn = await search.finish();
      const showsSlice = isThin || geometry!.degreesFromAxial > MAX_DEGREES_FROM_AXIAL;
      if (!drawn)
        picture = showsSlice ? drawSlice(await scan.read(slices.length >> 1), scan.columns) : drawProjection(volume);
      if (!row && !setAside) named = proposed(await classifyScan(header, scan, volume, kernels));
    } catch {
      signal?.throwIfAborted();
      if (!row) named.className = 'It cannot be classified';
    }
  }
  if (grey.length > 0) await tally.finish(signal);

  const identifiers = identifiersOf(await readDicom(path));
  const clean = cleanerFor(identifiers, keepWords);
  let bytes = 0;
  for (const slice of slices) bytes += (await stat(slice.path)).size;
  const entry = {
    ...{ ...named, geometry, setAside, picture, bytes, range: tally.range, duplicates: [] },
    unit: kindOf(header) === 'slice' ? unitOf(stack) : '',
    description: clean(header.seriesDescription, 'description'),
    scanner: clean(`${header.manufacturer} ${header.model}`.trim(), 'technical'),
    kernel: clean(header.kernel.join('\\'), 'technical'),
    ...{
      seriesNumber: clean(`${header.seriesNumber}`, 'sentence') ? header.seriesNumber : null,
      kvp: header.kvp,
      images: slices.length,
      rows: header.rows,
      columns: header.columns,
    },
    marks: [verdict === 'hold' && reason, drawn && describeDrawn(drawn, scan.planes)].flatMap((text) =>
      text ? [{ topic: 'fault' as const, text }] : [],
    ),
  };
  return { entry, identifiers, tally };
}
