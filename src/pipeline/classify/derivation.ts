// What was done to a CT to make this image. Only what describes the series itself is read, never the study's text.
import { groupsAlike } from '../../common/lists.js';
import type { Header } from '../../dicom/header.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import {
  findBareMaps,
  findContext,
  findMaps,
  findOperations,
  findPossibleMaps,
  findProcessing,
  MAP_NAMES,
  UNITS,
  type MapName,
} from './header/derived-words.js';
import { negationOf, wordBefore, wordsOf, type Match } from './header/words.js';

export interface Derivation {
  /** What its values are, where they are not Hounsfield's. */
  map: MapName | null;
  /** It is a MIP or a MinIP. */
  projection: boolean;
  /** What sets it apart from a plain reconstruction otherwise, in our own words. */
  copies: string[];
}

/** Begins the DerivationDescription by which a de-identified file remembers what its original said. */
const STAMP = 'shoulderdb: ';
const [PROJECTION, SLAB, METAL, MONO] = ['MIP or MinIP', 'thick slab', 'metal artefacts reduced', 'monoenergetic'];
const COPY = new RegExp(`^(${SLAB}|${METAL}|${MONO}( \\d{2,3} keV)?)$`);
/** A thinner slice is no slab, however it was averaged. */
export const SLAB_MM = 5;
/** "Thick 2 mm" gives the thickness of an ordinary slice. */
const THIN_MM = 3;
/** Ordinary reconstructions overlap by up to half or so. */
const SLAB_STEPS = 3;

const HOUNSFIELD = /^HU$|^HOUN|HNSF/;
/** MAR and MARS are also the month. */
const MARCH =
  /\b\d\d?(er)?[ ./-]*mars?[ ./-]*\d\d\b(?![.,]\d| ?mm| ?kev)|(?<![a-z])mars?[ ./-]*(19|20)\d\d|\b(le|du|en|de) (\d+ )?mars\b|(?<![\w.,])([6-9]|[12]\d|3[01]|1er) mars\b/gi;
/** Iodine with a plus sign, or with the strength of a contrast agent, was injected. */
const INJECTED = /(iod[a-z]*|jod) ?(\+(?! ?[a-z])|[23]\d0\b)|\+ ?(iod[a-z]*|jod)(?! ?[a-z(])/gi;
/** A series "for MIP" is the thin one that a MIP is made from. But a "pre VNC" stands in for the scan before contrast. */
const PURPOSES = ['FOR', 'POUR', 'FUR', 'FUER', 'PER', 'PRE', 'AVANT', 'VOR'];
const DENIALS = ['OFF', 'AUS', 'SOURCE', 'SRC'];
const ADDITIONS = ['WITH', 'W', 'AVEC', 'MIT', 'CON', 'POST', 'APRES', 'NACH', 'DOPO', 'AFTER', 'PLUS', 'SS'];

/** Drops what only looks like a term, parts figures from their units, and keeps keV and VNCa from being split. */
function wordsIn(text: string, patientName: string): string[] {
  const plain = text
    .replace(MARCH, ' ')
    .replace(/kev(?![a-z])/gi, ' KEV ')
    .replace(/VNCa(?!x)/g, 'VNCA')
    .replace(/(?<![a-z])(MIP|MinIP|VNC)(?=ax|cor|sag|tra)/gi, '$1 ')
    .replace(/mono ?\+/gi, 'MONO PLUS ')
    .replace(INJECTED, ' ')
    .replace(/(\d)([a-z])/gi, '$1 $2');
  return wordsOf(plain, patientName).words;
}

function affirmed<T>(words: string[], find: (words: string[]) => Match<T>[], purposes: string[] = []): Match<T>[] {
  return find(words).filter(
    (match) =>
      !negationOf(words, match) &&
      !purposes.includes(wordBefore(words, match)) &&
      !DENIALS.includes(words[match.end] ?? ''),
  );
}

const meanings = <T>(matches: Match<T>[]): T[] => matches.map(({ meaning }) => meaning);

function describedMaps({ imageType, manufacturer }: Header, words: string[], type: string[]): MapName[] {
  const context = meanings(findContext([...words, ...type]));
  const isComputed = context.includes('spectral') || (imageType[0] === 'DERIVED' && !context.includes('reformat'));
  // VUE is GE's virtual unenhanced image, and French for a view.
  const isView = ({ term }: Match<MapName>): boolean =>
    term === 'VUE' && !context.includes('spectral') && !(isComputed && /^GE/i.test(manufacturer));
  const firm = affirmed(words, findMaps).filter((match) => !isView(match));
  const loose = [...affirmed(words, findBareMaps), ...(isComputed ? affirmed(words, findPossibleMaps) : [])].filter(
    (match) => !context.includes('injection') && !ADDITIONS.includes(wordBefore(words, match)),
  );
  return meanings(firm.length > 0 ? firm : loose);
}

/** A unit that is not known here counts for nothing, since true CT comes with US, with misspellings and with none. */
function mapsByUnit({ rescaleType, valueMappings, imageType }: Header): MapName[] {
  // An original that states HU stays a CT, whatever else its values can be mapped to.
  const isCt =
    valueMappings.some((text) => HOUNSFIELD.test(text)) || (rescaleType === 'HU' && imageType[0] === 'ORIGINAL');
  return [rescaleType, ...(isCt ? [] : valueMappings)].flatMap((text) => {
    const words = wordsIn(text, '');
    const named = meanings([...findMaps(words), ...findBareMaps(words)]);
    return named.length > 0 ? named : (UNITS.find(({ pattern }) => pattern.test(text))?.map ?? []);
  });
}

function copiesIn(header: Header, words: string[], type: string[]): string[] {
  const said = affirmed(words, findProcessing, PURPOSES);
  const named = meanings([...said, ...findProcessing(type)]);
  const figureBefore = (unit: string): number[] =>
    [...words, ...type].flatMap((word, n, all) => (all[n + 1] === unit ? parseFloat(word.replace(',', '.')) : []));
  const isCalledThin = figureBefore('MM').length > 0 && Math.max(...figureBefore('MM')) < THIN_MM;
  const isThick = [header.sliceThickness ?? 0, ...figureBefore('MM')].some((mm) => mm >= SLAB_MM);
  const kev = [header.monoenergeticKev ?? 0, ...figureBefore('KEV')].find((value) => value >= 10 && value < 999);
  return [
    ...((named.includes('slab') && !isCalledThin) || (meanings(said).includes('average') && isThick) ? [SLAB] : []),
    ...(named.includes('metal') ? [METAL] : []),
    ...(kev ? [`${MONO} ${Math.round(kev)} keV`] : named.includes('monoenergetic') ? [MONO] : []),
  ];
}

/** What one image's header says. */
export function derivationIn(header: Header): Derivation {
  const { derivationDescription: stamp } = header;
  if (stamp.startsWith(STAMP)) {
    const said = stamp.slice(STAMP.length).split('; ');
    const map = MAP_NAMES.find((name) => said.includes(name)) ?? null;
    return { map, projection: said.includes(PROJECTION), copies: said.filter((words) => COPY.test(words)) };
  }
  const words = wordsIn(header.seriesDescription, header.patient.name);
  const type = wordsIn(header.imageType.slice(2).join(' '), '');
  const operations = meanings(findOperations(type));
  const maps = [
    ...describedMaps(header, words, type),
    ...meanings([...findMaps(type), ...findBareMaps(type)]),
    ...(operations.includes('arithmetic') ? ['computed map'] : []),
    ...mapsByUnit(header),
  ];
  return {
    map: MAP_NAMES.find((name) => maps.includes(name)) ?? null,
    projection: [...operations, ...meanings(affirmed(words, findProcessing, PURPOSES))].includes('projection'),
    copies: copiesIn(header, words, type),
  };
}

/** What any of a stack's images says, and what its geometry adds. */
export function derivationOf({ slices, geometry }: Pick<Stack, 'slices' | 'geometry'>): Derivation {
  const all = groupsAlike(slices, ({ header }) => [
    ...[header.imageType, header.seriesDescription, header.derivationDescription],
    ...[header.rescaleType, header.valueMappings],
  ]).map(([slice]) => derivationIn(slice!.header));
  const [thickness, step] = [geometry?.sliceThickness ?? 0, geometry?.stepMm ?? 0];
  const projection = all.some((each) => each.projection);
  const isSlab = !projection && step > 0 && thickness >= Math.max(SLAB_MM, SLAB_STEPS * step);
  return {
    map: MAP_NAMES.find((name) => all.some(({ map }) => map === name)) ?? null,
    projection,
    copies: [...new Set([...all.flatMap(({ copies }) => copies), ...(isSlab ? [SLAB] : [])])],
  };
}

/** In the words of a readme line. A plain reconstruction has none. */
export function describeDerivation({ map, projection, copies }: Derivation): string[] {
  return [...(map ? [`${map}, not Hounsfield values`] : []), ...(projection ? [PROJECTION] : []), ...copies];
}

/** The DerivationDescription that `derivationIn` reads back, or '' for a plain reconstruction. */
export function stampOf({ map, projection, copies }: Derivation): string {
  const said = [...(map ? [map] : []), ...(projection ? [PROJECTION] : []), ...copies];
  return said.length > 0 ? STAMP + said.join('; ') : '';
}

/** Whether a Rescale Type claims Hounsfield units. A CT image without one does. */
export const claimsHounsfield = (rescaleType: string): boolean =>
  !rescaleType || HOUNSFIELD.test(rescaleType.toUpperCase());

/** The unit of a stack's rescaled values, or '' where it is not known. */
export function unitOf(stack: Pick<Stack, 'slices' | 'geometry'>): string {
  if (!derivationOf(stack).map) return 'HU';
  return UNITS.find(({ pattern }) => pattern.test(stack.slices[0]!.header.rescaleType))?.unit ?? '';
}
