import path from 'node:path';
import { distance } from '../../dicom/geometry.js';
import type { Header } from '../../dicom/header.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { PIXEL_SPACING_MM, SAME_POSITION_MM } from '../../imaging/stacks/tolerances.js';
import { sameIpp } from '../../scase/ipp.js';
import { mismatches } from '../../scase/matching/identity.js';
import type { SeriesRow } from '../../store/index/cases.js';
import type { Instance } from '../../store/index/instances.js';
import { scanFactsOf, type ScanFacts } from '../../store/index/scan-facts.js';
import type { Store } from '../../store/store.js';
import { knownKernel } from '../anonymise/clean-text.js';
import type { Writing } from '../context.js';
import { slicesInCtFolder } from '../survey/ct-folder.js';
import type { SurveyedStack } from '../survey/surveyed-stack.js';

/** How a series that has arrived stands to those that people filed. */
export interface Comparison {
  /** The stacks that are in the tree already, slice for slice. */
  filed: Set<SurveyedStack>;
  /** Why a stack may not be filed without a person. */
  holds: Map<SurveyedStack, string>;
}

const CHOICE = 'Nothing is merged into an adopted series: accept to file this one beside it, or discard it.';
const nameOf = ({ caseId, label }: SeriesRow): string => `${caseId} label ${label}`;

function samePlace({ header: a }: Slice, { header: b }: Slice): boolean {
  if (!a.plane || !b.plane || a.rows !== b.rows || a.columns !== b.columns) return false;
  return distance(a.plane.position, b.plane.position) <= SAME_POSITION_MM;
}

const slicesOfRow = ({ dataDir, cases }: Store, row: SeriesRow): Promise<Slice[]> =>
  slicesInCtFolder(path.join(dataDir, cases.of(row).path, row.folder));

const slicesOfStack = ({ sources }: SurveyedStack): Promise<Slice[]> => readableSlices(sources.map(({ path }) => path));

/** Each filed slice answers for one newcomer, so that a second pass over the same positions is not lost. */
function eachHasItsOwn(newcomers: Slice[], filed: Slice[]): boolean {
  const free = [...filed];
  return newcomers.every((slice) => {
    const index = free.findIndex((other) => samePlace(slice, other));
    return index >= 0 && free.splice(index, 1).length > 0;
  });
}

async function stacksFiledIn(store: Store, twins: SeriesRow[], stacks: SurveyedStack[]): Promise<SurveyedStack[]> {
  const folders: Slice[][] = [];
  for (const row of twins) {
    const slices = await slicesOfRow(store, row);
    folders.push(slices.filter(({ header }) => header.seriesUid === stacks[0]?.header.seriesUid));
  }
  const filed = new Set<SurveyedStack>();
  for (const folder of folders) {
    const inside = new Map<SurveyedStack, Slice[]>();
    for (const stack of stacks) {
      const slices = await slicesOfStack(stack);
      if (slices.length === stack.sources.length && eachHasItsOwn(slices, folder)) inside.set(stack, slices);
    }
    if (eachHasItsOwn([...inside.values()].flat(), folder)) for (const stack of inside.keys()) filed.add(stack);
  }
  return [...filed];
}

const kernelOf = ({ kernel }: ScanFacts): string => knownKernel(kernel.split('\\')).join().toUpperCase();

function sameSettings({ scan }: SeriesRow, header: Header): boolean {
  const own = scanFactsOf(header, null);
  const near = (a: number | null, b: number | null, mm: number): boolean => !a || !b || Math.abs(a - b) <= mm;
  return (
    [own.acquisitionDate, own.studyDate].some((day) => day && [scan.acquisitionDate, scan.studyDate].includes(day)) &&
    kernelOf(own) === kernelOf(scan) &&
    near(own.pixelSpacing, scan.pixelSpacing, PIXEL_SPACING_MM) &&
    near(own.sliceThickness, scan.sliceThickness, SAME_POSITION_MM)
  );
}

async function lookalikeOf(store: Store, stack: SurveyedStack, rows: SeriesRow[]): Promise<SeriesRow | undefined> {
  for (const row of rows.filter((row) => sameSettings(row, stack.header))) {
    const filed = await slicesOfRow(store, row);
    // Without files to compare, the count has to do.
    if (filed.length === 0 && row.slices === stack.sources.length) return row;
    if ((await slicesOfStack(stack)).some((slice) => filed.some((other) => samePlace(slice, other)))) return row;
  }
  return undefined;
}

/** Goes by series UID and positions alone, since the old tool may have changed SOP Instance UIDs. */
export async function compareWithAdopted(
  { store, tree }: Writing,
  instances: [Instance, ...Instance[]],
  surveyed: SurveyedStack[],
): Promise<Comparison> {
  const { seriesUid, ipp } = instances[0];
  const { cases } = store;
  const stacks = surveyed.filter(({ extendsSeries, rival }) => extendsSeries.length === 0 && !rival?.series.length);
  const sameUid = cases.seriesWithUid(remapUid(tree.key, seriesUid)).filter(({ adopted }) => adopted && seriesUid);
  const twins = sameUid.filter((row) => {
    const scase = cases.of(row);
    return sameIpp(scase.ipp, ipp) && instances.every((instance) => mismatches(scase, instance).length === 0);
  });
  const adopted = cases.ofPatient(ipp).flatMap(({ id }) => cases.seriesOfCase(id).filter((row) => row.adopted));

  const filed = new Set(await stacksFiledIn(store, twins, stacks));
  const holds = new Map<SurveyedStack, string>();
  for (const stack of stacks.filter((one) => !filed.has(one) && (!one.setAside || one.merelyShort))) {
    if (twins[0]) {
      const where = `${nameOf(twins[0])}, with ${twins[0].slices} slices`;
      holds.set(stack, `This series is filed as ${where}, but has come with images that are not there. ${CHOICE}`);
    } else if (sameUid[0]) {
      holds.set(stack, `This series is filed as ${nameOf(sameUid[0])}, whose patient differs. Check whose it is.`);
    } else if (!stack.setAside) {
      const row = await lookalikeOf(store, stack, adopted);
      if (row)
        holds.set(stack, `Its date, kernel and geometry are those of ${nameOf(row)}, but not its UID. ${CHOICE}`);
    }
  }
  return { filed, holds };
}
