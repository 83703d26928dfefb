import { splitStacks } from '../../imaging/stacks/split.js';
import type { Stack } from '../../imaging/stacks/stack.js';
import type { Delivery } from '../../store/index/transfers.js';
import { surveyAddition } from './additions.js';
import { breaksOf } from './breaks.js';
import { judgeGuesses } from './guesses.js';
import { judgeRepair, Remains } from './repairs.js';
import { surveyRival } from './rivals.js';
import { readSlices, type SeriesSources, type SourceSlice } from './sources.js';
import { descriptionOf, type SurveyedStack } from './surveyed-stack.js';
import { sortIntoVersions } from './versions.js';

export interface Survey {
  duplicates: number[];
  /** The instances whose files are gone or damaged. */
  unreadable: number[];
  /** The stacks that hold spooled slices. */
  stacks: SurveyedStack[];
}

export interface SurveyTask extends SeriesSources {
  minSlices: number;
  deliveries?: Delivery[];
  /** Some of its images were refused or cut off, so what a second version lacks may be yet to come. */
  isOwedImages?: boolean;
  /** A version of it was discarded or replaced, or may have been removed. */
  hadOtherVersion?: boolean;
}

/** Judges a series as one, filed slices and spooled alike. */
export async function survey(task: SurveyTask): Promise<Survey> {
  const { minSlices, deliveries = [], isOwedImages = false, hadOtherVersion = false } = task;
  const slices = await readSlices(task);
  const isRepair = slices.filed.length < task.filed.reduce((sum, filed) => sum + filed.slices, 0);
  const { versions, duplicates } = await sortIntoVersions(slices, isRepair || hadOtherVersion);
  const remains = new Remains(task.filed, versions);
  const splits = versions.map((version) => splitStacks([...version.slices]));
  const earlier = { stacks: [] as Stack<SourceSlice>[], surveyed: [] as SurveyedStack[] };
  const mayHaveVersions = hadOtherVersion || remains.mayHaveVersions;
  const trueRepairs: SurveyedStack[] = [];

  for (const [n, version] of versions.entries()) {
    const others = versions.filter((other) => other !== version && other.slices.size > 0);
    version.breaks = breaksOf(version.copies, deliveries);
    const untouched = splits[0]!.filter((stack) => stack.slices.every((slice) => version.twinsOf(slice).length === 0));
    version.shared = untouched.flatMap((stack) => stack.slices).length;
    for (const stack of splits[n]!.filter((each) => each.slices.some(({ filedIn }) => !filedIn))) {
      const isNew = stack.slices.every(({ filedIn }) => !filedIn);
      const lost = isNew
        ? ((await remains.takeSameAs(stack)) ?? (n === 0 ? remains.takeAnyFor(stack) : undefined))
        : undefined;
      const [surveyed, whole] =
        isNew && !lost && stack.slices.some((slice) => version.differing.has(slice))
          ? await surveyRival(stack, version, earlier, isOwedImages)
          : [surveyAddition(stack, version, remains, { minSlices, lost }), stack];
      surveyed.description = await descriptionOf(surveyed, task.keepWords);
      const filedAs = remains.withSeries(surveyed.extendsSeries)?.name;
      if (await judgeRepair(surveyed, whole, remains)) trueRepairs.push(surveyed);
      else judgeGuesses(surveyed, filedAs ? whole : stack, version, { others, mayHaveVersions, filedAs });
      earlier.surveyed.push(surveyed);
    }
    earlier.stacks.push(...splits[n]!);
  }
  for (const repair of trueRepairs) {
    repair.rival = null;
    repair.causes = repair.causes.filter(({ kind }) => kind !== 'version');
  }
  return { duplicates, unreadable: slices.unreadable, stacks: earlier.surveyed };
}
