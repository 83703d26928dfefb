// What stateDir holds of a case or a CT folder that is removed: which of it goes too, and which stays and is named.
import { groupBy } from '../../common/lists.js';
import type { Writing } from '../../pipeline/context.js';
import { filedUnderAnother } from '../../pipeline/judge/other-patient.js';
import { holdAgain } from '../../pipeline/review/refresh.js';
import { hasCause } from '../../scase/causes.js';
import { mismatches } from '../../scase/matching/identity.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Instance } from '../../store/index/instances.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { Kept } from '../../store/originals.js';
import { ownerOf } from '../../store/spool/entry.js';
import type { Forgetting } from '../../store/tree/change.js';
import { namesIn } from '../../store/tree/survey.js';
import { recordsOf } from './records.js';
import { Scope, type Owned } from './scope.js';

export interface Traces {
  /** The instances, and the folders of kept originals, that go. */
  spooled: number[];
  kept: string[];
  forgets: Forgetting;
  /** The stacks that have images of it or of its patient, and stay. */
  staying: StackRow[];
  /** Sentences on what stays. */
  left: string[];
}

/** Of a CT folder's series, only what is known to be its late slices, or to be of no use, goes with it. */
const goesWith = (row: SeriesRow, { causes, extendsSeries, state }: StackRow): boolean =>
  !hasCause(causes ?? [], 'version') && (state === 'set-aside' || extendsSeries.includes(row.id));

function sayWhatStays(scope: Scope, stack: StackRow, confirmed: boolean): string[] {
  const { id, slices, causes, versionOf, wholeSlices } = stack;
  const stays = !scope.isOfPatient(stack)
    ? `Series ${id} has images of it under another patient number, and stays. Accept it, or \`review discard ${id} --erase\`.`
    : `Series ${id} ${hasCause(causes ?? [], 'version') ? 'is another version' : 'has other images'} of it, and stays held. Accept or discard it.`;
  const filed = scope.rowOf(stack);
  if (!filed || slices >= filed.slices || stack.state !== 'held') return [stays];
  const advice = confirmed
    ? 'Have all of it sent again.'
    : wholeSlices && versionOf?.includes(filed.id)
      ? 'To keep the others, accept it with --replace instead.'
      : 'The others would be lost, so have all of it sent first.';
  return [stays, `Series ${id} has only ${slices} of the ${filed.slices} slices. ${advice}`];
}

const isStranger = ({ scase }: Scope, image: Instance): boolean => mismatches(scase, image).length > 0;

const counted = (things: unknown[], text: string): string[] => (things.length > 0 ? [`${things.length} ${text}`] : []);

/** Holds the removed series where they wait under another patient, while the filed copy still shows what they are. */
async function holdMovedSeries(context: Writing, scope: Scope): Promise<void> {
  const { instances } = context.store;
  for (const series of instances.series().filter((each) => scope.rowOf(each) && !scope.isOfPatient(each))) {
    const [first, ...rest] = instances.ofSeries(series);
    if (first && (await filedUnderAnother(context, [first, ...rest]))) await holdAgain(context, series);
  }
}

/** What becomes of a stack, or of the images of a series that are in none yet. */
function fateOf(scope: Scope, series: Owned, stack?: StackRow): 'goes' | 'stays' | 'unconcerned' {
  const { row, rows } = scope;
  const owned = stack ?? series;
  if (!scope.covers(owned) && !scope.touches(owned)) return 'unconcerned';
  if (scope.isShared(owned)) {
    const related = [...(stack?.versionOf ?? []), ...(stack?.extendsSeries ?? [])];
    return rows.some(({ id }) => related.includes(id)) ? 'stays' : 'unconcerned';
  }
  return scope.isOfPatient(owned) && (!row || (stack && goesWith(row, stack))) ? 'goes' : 'stays';
}

async function inSpool(
  { store }: Writing,
  scope: Scope,
  confirmed: boolean,
): Promise<Omit<Traces, 'kept' | 'forgets'>> {
  const [going, strangers, unjudged, staying]: [Instance[], Instance[], Instance[], StackRow[]] = [[], [], [], []];
  for (const series of store.instances.series()) {
    if (!scope.covers(series) && !scope.touches(series) && !scope.rowOf(series)) continue;
    for (const [stackId, images] of groupBy(store.instances.ofSeries(series), (image) => image.stackId)) {
      const stack = store.stacks.get(stackId ?? 0);
      const fate = fateOf(scope, series, stack);
      if (fate === 'goes') {
        const isOther = await scope.isOtherwiseNamed(series, store.spool.pathOf(images[0].file));
        for (const image of images) (isOther || isStranger(scope, image) ? strangers : going).push(image);
      }
      if (fate === 'stays' && stack) staying.push(stack);
      if (fate === 'stays' && !stack) unjudged.push(...images);
    }
  }
  const listed = store.instances.files();
  const unread = (await namesIn(store.spool.folder)).filter(
    (file) => !listed.has(file) && !store.processes.isAlive(ownerOf(file)),
  );
  return {
    staying,
    spooled: going.map(({ id }) => id),
    left: [
      ...staying.flatMap((stack) => sayWhatStays(scope, stack, confirmed)),
      ...counted(
        unjudged,
        'image(s) of it are yet to be judged, and may be another version. They stay, and will be held.',
      ),
      ...counted(
        strangers,
        'image(s) with this IPP and another name, birth date, sex or issuer stay in the spool. See `shoulderdb review list`.',
      ),
      ...counted(unread, 'file(s) in the spool cannot be read, and stay. `shoulderdb verify` names them.'),
    ],
  };
}

/** The originals of a CT folder that stays are its own. A discarded study with another identity may be another person's. */
async function goesToo({ store }: Writing, scope: Scope, kept: Kept): Promise<boolean> {
  const { name, entry, filedStack, instances } = kept;
  if (!scope.covers(entry) || scope.isOfAnotherStack(kept)) return false;
  if (filedStack !== null) return scope.rowOf(entry) !== undefined || !scope.isFiledElsewhere(entry);
  if (scope.touches(entry)) return true;
  if (instances.some((image) => isStranger(scope, image))) return false;
  return !(await scope.isOtherwiseNamed(entry, store.originals.pathOf(name, instances[0]?.file ?? '')));
}

function sayWhatIsKept(scope: Scope, staying: Kept[]): string[] {
  const discarded = staying.filter(({ filedStack }) => filedStack === null);
  const sentences = discarded.flatMap(({ entry, stackId: id }) => {
    if (!scope.covers(entry) && !scope.touches(entry)) return [];
    const what = scope.isOfPatient(entry)
      ? 'this IPP and another name, birth date, sex or issuer'
      : 'images of it under another patient number';
    return `Discarded series ${id} has ${what}, and stays. \`review discard ${id} --erase\` erases it.`;
  });
  return [...new Set(sentences)];
}

/** `confirmed` words the advice for a removal that is carried out. */
export async function tracesOf(
  context: Writing,
  scase: CaseRow,
  row: SeriesRow | null,
  confirmed: boolean,
): Promise<Traces> {
  const { originals, instances } = context.store;
  const decisions = await originals.described();
  const scope = new Scope(context, scase, row);
  await scope.learnFrom(decisions);
  await holdMovedSeries(context, scope);
  const spool = await inSpool(context, scope, confirmed);
  const staying: Kept[] = [];
  for (const kept of decisions) if (!(await goesToo(context, scope, kept))) staying.push(kept);
  const erased = decisions.filter((kept) => !staying.includes(kept)).map(({ entry }) => entry);
  return {
    ...spool,
    forgets: recordsOf(context, scope, [...instances.withIds(spool.spooled), ...erased]),
    kept: originals.namesBut(staying),
    left: [...spool.left, ...sayWhatIsKept(scope, staying)],
  };
}
