import type { Header } from '../../dicom/header.js';
import { readDicom } from '../../dicom/read.js';
import { stackOf } from '../../imaging/stacks/measure.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Stack, StackGeometry } from '../../imaging/stacks/stack.js';
import { causeIf, type Cause } from '../../scase/causes.js';
import { cleanDescription } from '../anonymise/clean-text.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { derivationOf, describeDerivation } from '../classify/derivation.js';
import { triage } from '../classify/triage.js';
import { areOfHeader, placeOf } from './compare.js';
import {
  isSpooled,
  readSlices,
  type FiledStack,
  type SeriesSources,
  type Source,
  type SourceSlice,
  type SpooledSource,
} from './sources.js';
import { sortIntoVersions, type Version } from './versions.js';

/** A stack as the main thread sees it. */
export interface SurveyedStack {
  /** In file order. */
  sources: Source[];
  /** The spooled sources that are its own, and those that it only borrows from another version. */
  own: SpooledSource[];
  borrowed: number[];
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
  causes: Cause[];
  /** How many different images its version of the series has, filed or spooled. */
  images: number;
  /** The filed series that it adds slices to, or repairs. */
  extendsSeries: number[];
  /** The other version of it: filed series, or spooled instances. */
  rival: { series: number[]; instances: number[]; inHeaderOnly: boolean } | null;
}

export interface Survey {
  duplicates: number[];
  /** The instances whose files are gone or damaged. */
  unreadable: number[];
  /** The stacks that hold spooled slices. */
  stacks: SurveyedStack[];
}

export interface SurveyTask extends SeriesSources {
  minSlices: number;
  /** A transfer of it broke off, so what a second version lacks may be yet to come. */
  mayBeCutOff?: boolean;
}

const AMBIGUOUS = 'These slices belong to a filed series, but fit none of its CT folders as a whole.';
const FIRST_VERSION =
  'A second version of this series has come, and is held too. Discard the one that is wrong, or accept the right one with --replace.';

const idsOf = (slices: SourceSlice[]): number[] =>
  slices.flatMap(({ source }) => (isSpooled(source) ? source.instanceId : []));

async function describe(
  stack: Stack<SourceSlice>,
  own: SourceSlice[],
  minSlices: number,
  version: Version,
): Promise<SurveyedStack> {
  const ours = new Set(own);
  const { header, path } = stack.slices.find((slice) => ours.has(slice))!;
  const { verdict, reason, fileable } = triage(stack, minSlices);
  const lossy = stack.slices.some((slice) => slice.header.lossy);
  return {
    ...{
      header,
      lossy,
      fileable,
      geometry: stack.geometry,
      images: version.slices.size,
      extendsSeries: [],
      rival: null,
    },
    sources: stack.slices.map(({ source }) => source),
    own: own.map(({ source }) => source as SpooledSource),
    borrowed: idsOf(stack.slices.filter((slice) => !ours.has(slice))),
    description: cleanDescription(header.seriesDescription, identifiersOf(await readDicom(path))),
    derivation: describeDerivation(derivationOf(stack)),
    setAside: verdict === 'set-aside' ? reason : null,
    merelyShort: verdict === 'set-aside' && triage(stack, 0).verdict !== 'set-aside',
    causes: causeIf(
      lossy && fileable && stack.faults.length === 0 ? 'lossy' : 'geometry',
      verdict === 'hold' && reason,
    ),
  };
}

/** The stacks of the first version, each with the filed series that it adds to or repairs. */
async function surveyFirst(task: SurveyTask, version: Version, stacks: Stack<SourceSlice>[]): Promise<SurveyedStack[]> {
  const soundIn = (filed: FiledStack): number => [...version.slices].filter(({ filedIn }) => filedIn === filed).length;
  const lost = task.filed.filter((filed) => soundIn(filed) === 0).sort((a, b) => b.slices - a.slices);
  const surveyed: SurveyedStack[] = [];
  for (const stack of stacks) {
    const added = stack.slices.filter(({ filedIn }) => !filedIn);
    if (added.length === 0) continue;
    const joined = [...new Set(stack.slices.flatMap(({ filedIn }) => filedIn ?? []))];
    if (!joined.every((filed) => soundIn(filed) + added.length === stack.slices.length)) {
      const alone = await describe(stackOf(added), added, 0, version);
      surveyed.push({ ...alone, causes: [{ kind: 'late-slices', text: AMBIGUOUS }] });
      continue;
    }
    const filed = joined[0] ?? (lost.length > 0 && triage(stack, 0).verdict !== 'set-aside' ? lost.shift() : undefined);
    const described = await describe(stack, added, filed ? 0 : task.minSlices, version);
    const isRepaired =
      !filed || (stack.slices.length >= filed.slices && (soundIn(filed) === filed.slices || stack.faults.length === 0));
    const lacking = `Its filed copy lacks ${filed && filed.slices - soundIn(filed)} of its ${filed?.slices} slices, or has them damaged, and what has come does not make up for that. Put the CT folder back as it was, or have the whole series sent again.`;
    surveyed.push({
      ...described,
      extendsSeries: filed?.seriesIds ?? [],
      causes: [...causeIf('filed-copy', !isRepaired && lacking), ...described.causes],
    });
  }
  return surveyed;
}

function sayHowItDiffers(
  counts: { differing: number; own: number; borrowed: number; other: number },
  differences: string[],
  isFiled: boolean,
): string {
  const { differing, own, borrowed, other } = counts;
  const rest =
    borrowed > 0
      ? ` The other ${borrowed} did not come again, and are taken from the first version.`
      : own === other
        ? ''
        : ` The first version has ${other}.`;
  const choice = !isFiled
    ? 'Discard the one that is wrong, or accept the right one with --replace.'
    : areOfHeader(differences)
      ? 'Accept it to replace the filed one, or discard it.'
      : "Accept it with --replace to put it in the place of the filed one (for good, once that one's originals have expired), accept it to file both, or discard it.";
  return `This is a second version of a series that is ${isFiled ? 'filed' : 'held too'}: ${differing} of its ${own} image(s) came with ${differences[0] === 'pixels' ? 'other' : 'another'} ${new Intl.ListFormat('en').format(differences)}.${rest} Nothing was overwritten. ${choice}`;
}

/** A stack of a later version. One that only corrects some images of an earlier stack is made whole with the others. */
async function surveyLater(
  task: SurveyTask,
  version: Version,
  stack: Stack<SourceSlice>,
  earlier: Stack<SourceSlice>[],
): Promise<SurveyedStack> {
  const differing = stack.slices.flatMap((slice) => version.differing.get(slice) ?? []);
  if (!differing[0]) return describe(stack, stack.slices, task.minSlices, version);
  const { from } = differing[0];
  // A later duplicate may have taken that image's place.
  const first =
    earlier.find(({ slices }) =>
      slices.some((slice) => placeOf(slice) === placeOf(from) && slice.filedIn === from.filedIn),
    ) ?? stackOf([from]);
  const other = first.slices.filter(({ filedIn }) => filedIn === from.filedIn);

  const [places, otherPlaces] = [new Set(stack.slices.map(placeOf)), new Set(other.map(placeOf))];
  const isCorrection = !task.mayBeCutOff && [...places].every((place) => otherPlaces.has(place));
  const borrowed = isCorrection ? other.filter((slice) => !places.has(placeOf(slice))) : [];
  const described = await describe(stackOf([...stack.slices, ...borrowed]), stack.slices, 0, version);
  const differences = [...new Set(differing.flatMap((each) => each.differences))];
  const counts = {
    differing: differing.length,
    own: stack.slices.length,
    borrowed: borrowed.length,
    other: other.length,
  };
  return {
    ...described,
    rival: { series: from.filedIn?.seriesIds ?? [], instances: idsOf(other), inHeaderOnly: areOfHeader(differences) },
    causes: [{ kind: 'version', text: sayHowItDiffers(counts, differences, !!from.filedIn) }, ...described.causes],
  };
}

/** Judges a series as one, filed slices and spooled alike. */
export async function survey(task: SurveyTask): Promise<Survey> {
  const slices = await readSlices(task);
  const { versions, duplicates } = await sortIntoVersions(slices);
  const earlier = splitStacks([...versions[0].slices]);
  const stacks = await surveyFirst(task, versions[0], earlier);
  for (const version of versions.slice(1)) {
    const split = splitStacks([...version.slices]);
    for (const stack of split) stacks.push(await surveyLater(task, version, stack, earlier));
    earlier.push(...split);
  }

  // Of two versions that both wait, the first is in doubt as much as the second.
  for (const second of stacks.filter(({ rival }) => rival?.series.length === 0)) {
    const first = stacks.find(({ own }) => own.some(({ instanceId }) => instanceId === second.rival!.instances[0]));
    if (!first || first.rival) continue;
    // Either may take the place of a filed copy that is lost.
    if (first.sources.every(isSpooled)) second.extendsSeries = first.extendsSeries;
    first.rival = { series: [], instances: second.own.map(({ instanceId }) => instanceId), inHeaderOnly: false };
    first.causes.unshift({ kind: 'version', text: FIRST_VERSION });
  }
  return { duplicates, unreadable: slices.unreadable, stacks };
}
