import type { Header } from '../../dicom/header.js';
import type { Stack, StackGeometry } from '../../imaging/stacks/stack.js';
import { causeIf, type Cause, type CauseKind } from '../../scase/causes.js';
import { areOtherNames, comparableName } from '../../scase/matching/names.js';
import type { Break } from '../../store/index/stacks.js';
import { cleanDescription } from '../anonymise/clean-text.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { derivationOf, type Derivation } from '../classify/derivation.js';
import { triage } from '../classify/triage.js';
import { isSpooled, readSource, type Source, type SourceSlice, type SpooledSource } from './sources.js';
import type { Version } from './version.js';

/** A stack as the main thread sees it. */
export interface SurveyedStack {
  /** In file order. */
  sources: Source[];
  /** The spooled sources that are its own, and those that it only borrows from another version. */
  own: SpooledSource[];
  borrowed: number[];
  /** As in SpooledSource. Only a later version has it. */
  borrowedMarks?: string[];
  /** Those of its own that were joined to the rest by a guess. */
  guessed: number[];
  /** Those of them that another version lacks. */
  lackedByOther: number[];
  /** Of its first spooled slice. It holds the patient's name, so it is never stored. */
  header: Header;
  description: string;
  geometry: StackGeometry | null;
  lossy: boolean;
  derivation: Derivation;
  fileable: boolean;
  /** Why it is not the kind of thing that is filed. */
  setAside: string | null;
  /** It is set aside only for having few slices. */
  merelyShort: boolean;
  causes: Cause[];
  /** How many different images its version of the series has, filed or spooled. */
  images: number;
  breaks: Break[];
  /** It only corrects some images, and takes the others from the version before it. */
  isCorrection: boolean;
  /** The size of another version that has all its places, and more. Else 0. */
  longerRival: number;
  /** The filed series that it adds slices to, or repairs. */
  extendsSeries: number[];
  /** The other version of it: filed series, or spooled instances. */
  rival: { series: number[]; instances: number[]; inHeaderOnly: boolean } | null;
}

/** It joins the slices of its CT folder, rather than taking their place. */
export const addsToFiled = ({ sources, rival }: SurveyedStack): boolean =>
  !sources.every(isSpooled) && !rival?.series.length;

export const idsOf = (slices: SourceSlice[]): number[] =>
  slices.flatMap(({ source }) => (isSpooled(source) ? source.instanceId : []));

const TWO_NAMES =
  "The images of this series disagree on the patient's name. Check who the patient is, and accept with --case.";

function hasTwoNames(slices: SourceSlice[]): boolean {
  const [first, ...others] = [...new Set(slices.map(({ header }) => header.patient.name))]
    .map((name) => comparableName(name))
    .filter((name) => name.length > 0);
  return others.some((other) => areOtherNames(first!, other));
}

/** The gravest of what triage holds a stack for. */
function kindOfHold(stack: Stack, fileable: boolean, { map }: Derivation): CauseKind {
  if (!fileable || stack.faults.length > 0) return 'geometry';
  return map ? 'possible-map' : 'lossy';
}

/** What may be stored of the series description. */
export async function descriptionOf({ header, own }: SurveyedStack, keepWords?: string[]): Promise<string> {
  return cleanDescription(header.seriesDescription, identifiersOf(await readSource(own[0]!)), keepWords);
}

export function describe(
  stack: Stack<SourceSlice>,
  own: SourceSlice[],
  minSlices: number,
  version: Version,
): SurveyedStack {
  const ours = new Set(own);
  const { header } = own[0]!;
  const { verdict, reason, fileable } = triage(stack, minSlices);
  const derivation = derivationOf(stack);
  const lossy = stack.slices.some((slice) => slice.header.lossy);
  return {
    ...{
      header,
      lossy,
      fileable,
      geometry: stack.geometry,
      images: version.slices.size + version.shared,
      breaks: version.breaks,
      guessed: [],
      lackedByOther: [],
      isCorrection: false,
      longerRival: 0,
      extendsSeries: [],
      rival: null,
    },
    sources: stack.slices.map(({ source }) => source),
    own: own.map(({ source }) => source as SpooledSource),
    borrowed: idsOf(stack.slices.filter((slice) => !ours.has(slice))),
    description: '',
    derivation,
    setAside: verdict === 'set-aside' ? reason : null,
    merelyShort: verdict === 'set-aside' && triage(stack, 0).verdict !== 'set-aside',
    causes: [
      ...causeIf('identity', hasTwoNames(own) && TWO_NAMES),
      ...causeIf(kindOfHold(stack, fileable, derivation), verdict === 'hold' && reason),
    ],
  };
}
