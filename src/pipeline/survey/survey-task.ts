import type { Header } from '../../dicom/header.js';
import { readDicom } from '../../dicom/read.js';
import { stackOf } from '../../imaging/stacks/measure.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Stack, StackGeometry } from '../../imaging/stacks/stack.js';
import { cleanDescription } from '../anonymise/clean-text.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { derivationOf, describeDerivation } from '../classify/derivation.js';
import { triage } from '../classify/triage.js';
import { sift } from './duplicates.js';
import { isSpooled, readSlices, type SeriesSources, type Source, type SourceSlice } from './sources.js';

/** A stack as the main thread sees it. */
export interface SurveyedStack {
  /** In file order. */
  sources: Source[];
  /** Of its first spooled slice. It holds the patient's name, so it is never stored. */
  header: Header;
  description: string;
  geometry: StackGeometry | null;
  lossy: boolean;
  /** What makes it a computed copy, in the words of a readme line. */
  derivation: string[];
  fileable: boolean;
  /** Why it is not the kind of thing that is filed. */
  setAside: string | null;
  /** It is set aside only for having few slices. */
  merelyShort: boolean;
  obstacle: string | null;
  extendsSeries: number[];
}

export interface Survey {
  duplicates: number[];
  /** The stacks that hold spooled slices. */
  stacks: SurveyedStack[];
  /** How many different images the series has, filed or spooled. */
  images: number;
}

const AMBIGUOUS = 'These slices belong to a filed series, but fit none of its CT folders as a whole.';

function rivalry(slices: SourceSlice[]): string {
  const z = slices[0]?.header.plane?.position[2];
  return (
    `${slices.length} image(s)${z === undefined ? '' : `, from z = ${z.toFixed(1)} mm,`} came again with the same ` +
    'SOP Instance UID or position but other pixels. Nothing was overwritten; discard the version that is wrong.'
  );
}

async function describe(stack: Stack<SourceSlice>, minSlices: number, obstacle: string | null): Promise<SurveyedStack> {
  const { header, path } = stack.slices.find(({ source }) => isSpooled(source)) as SourceSlice;
  const extendsSeries = stack.slices.find(({ filedIn }) => filedIn)?.filedIn?.seriesIds ?? [];
  const atAnyLength = triage(stack, 0);
  const { verdict, reason, fileable } = extendsSeries.length > 0 ? atAnyLength : triage(stack, minSlices);
  return {
    sources: stack.slices.map(({ source }) => source),
    header,
    description: cleanDescription(header.seriesDescription, identifiersOf(await readDicom(path))),
    geometry: stack.geometry,
    lossy: stack.slices.some((slice) => slice.header.lossy),
    derivation: describeDerivation(derivationOf(stack)),
    fileable,
    setAside: verdict === 'set-aside' ? reason : null,
    merelyShort: verdict === 'set-aside' && atAnyLength.verdict !== 'set-aside',
    obstacle: obstacle ?? (verdict === 'hold' ? reason : null),
    extendsSeries,
  };
}

/** Judges a series as one, filed slices and spooled alike. */
export async function survey(series: SeriesSources & { minSlices: number }): Promise<Survey> {
  const { spooled, filed } = await readSlices(series);
  const { duplicates, fresh, rivals, contested } = await sift(spooled, filed);
  const stacks: SurveyedStack[] = [];
  for (const stack of splitStacks([...filed, ...fresh])) {
    const added = stack.slices.filter(({ filedIn }) => !filedIn);
    if (added.length === 0) continue;
    const copies = [...new Set(stack.slices.flatMap(({ filedIn }) => filedIn ?? []))];
    const fits = copies.every(({ sources }) => sources.length + added.length === stack.slices.length);
    const disputed = added.filter((slice) => contested.has(slice));
    if (fits) stacks.push(await describe(stack, series.minSlices, disputed.length > 0 ? rivalry(disputed) : null));
    else stacks.push(await describe(stackOf(added), 0, AMBIGUOUS));
  }
  for (const stack of rivals.flatMap((layer) => splitStacks(layer))) {
    stacks.push(await describe(stack, 0, rivalry(stack.slices)));
  }
  return { duplicates, stacks, images: filed.length + fresh.length };
}

/** Takes slices as one stack, as an operator has seen them. */
export async function assemble(series: SeriesSources): Promise<SurveyedStack> {
  const { spooled, filed } = await readSlices(series);
  return describe(stackOf([...filed, ...spooled]), 0, null);
}
