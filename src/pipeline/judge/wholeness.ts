// Whether a stack has all its slices. What was known of that stays with it, whatever becomes of its other versions.
import { hasCause } from '../../scase/causes.js';
import type { StackDetail, StackRow } from '../../store/index/stacks.js';
import type { Expectation } from '../../store/index/studies.js';
import type { Delivery, SeriesKey } from '../../store/index/transfers.js';
import type { Store } from '../../store/store.js';
import { breaksOfSeries, endedWell } from '../survey/breaks.js';
import type { SpooledSource } from '../survey/sources.js';
import type { SurveyedStack } from '../survey/surveyed-stack.js';
import { doubtOfPull, incompleteness, orphanedCorrection, shorterThanKnown } from './doubts.js';

export type Wholeness = Pick<
  StackDetail,
  'wholeSlices' | 'knownSlices' | 'breaks' | 'guessed' | 'lackedByOther' | 'borrowedMarks'
>;

/** How a series came, and how its stacks stood when it was last judged. */
export interface History {
  rows: Map<number | null, StackRow>;
  deliveries: Delivery[];
  expectation: Expectation | null;
  owed: number;
  slicesElsewhere: number;
}

export function historyOf(store: Store, series: SeriesKey, slicesElsewhere: number): History {
  return {
    rows: new Map(store.stacks.ofStudy(series.studyUid).map((row) => [row.id, row])),
    deliveries: store.transfers.ofSeries(series),
    expectation: store.studies.expectation(series),
    owed: store.losses.owedTo(series),
    slicesElsewhere,
  };
}

export function withHistory(sources: SpooledSource[], { rows, deliveries }: History): SpooledSource[] {
  const ofSeries = breaksOfSeries(deliveries);
  const ofTransfer = new Map(
    deliveries.map((each) => [each.transferId, endedWell(each) ? [] : [{ transferId: each.transferId }]]),
  );
  return sources.map((source) => {
    const row = rows.get(source.stackId);
    const breaks = ofTransfer.get(source.transferId ?? '') ?? row?.breaks ?? ofSeries;
    if (!row) return { ...source, breaks };
    const { extendsSeries, causes, wholeSlices, guessed, borrowedMarks } = row;
    // An earlier release did not note which late slices had come by themselves.
    const isGuessed = guessed ? guessed.includes(source.instanceId) : extendsSeries.length > 0;
    const guess = hasCause(causes ?? [], 'any-version') ? 'doubted' : 'made';
    return {
      ...{ ...source, breaks, extendsSeries, borrowedMarks },
      isCorrection: Boolean(wholeSlices),
      isRival: hasCause(causes ?? [], 'version'),
      guess: isGuessed ? guess : undefined,
    };
  });
}

const mostOf = (sources: SpooledSource[], { rows }: History, field: 'wholeSlices' | 'knownSlices'): number =>
  sources.reduce((most, { stackId }) => Math.max(most, rows.get(stackId)?.[field] ?? 0), 0);

const formerlyBorrowed = (sources: SpooledSource[]): string[] | undefined =>
  sources.find(({ borrowedMarks }) => borrowedMarks)?.borrowedMarks;

const knownSlicesOf = (sources: SpooledSource[], history: History): number =>
  Math.max(mostOf(sources, history, 'knownSlices'), history.slicesElsewhere);

/** What is known of images that could not be surveyed this time. */
export const formerWholeness = (sources: SpooledSource[], history: History): Wholeness => ({
  breaks: [...new Set(sources.map(({ breaks }) => breaks ?? []))].flat(),
  guessed: sources.filter(({ guess }) => guess).map(({ instanceId }) => instanceId),
  borrowedMarks: formerlyBorrowed(sources),
  wholeSlices: mostOf(sources, history, 'wholeSlices') || undefined,
  knownSlices: knownSlicesOf(sources, history) || undefined,
});

export function wholenessOf(stack: SurveyedStack, history: History): Wholeness {
  const { own, sources, images, breaks, guessed, lackedByOther } = stack;
  const whole = Math.max(mostOf(own, history, 'wholeSlices'), stack.isCorrection ? sources.length : 0);
  const known = Math.max(knownSlicesOf(own, history), stack.longerRival);
  return {
    breaks,
    guessed,
    lackedByOther,
    // Slices that join a filed series may become a correction of it. Any other stack has what it came with.
    borrowedMarks: stack.extendsSeries.length > 0 ? undefined : (stack.borrowedMarks ?? formerlyBorrowed(own) ?? []),
    wholeSlices: whole > own.length ? whole : undefined,
    knownSlices: known > Math.max(sources.length, images) ? known : undefined,
  };
}

/** Why a stack may lack slices, or null. A correction is as doubtful as the stack that it takes slices from. */
export function shortfallOf(
  stack: SurveyedStack,
  { wholeSlices = 0, knownSlices }: Wholeness,
  all: SurveyedStack[],
  { deliveries, expectation, owed }: History,
): string | null {
  const { sources, images } = stack;
  if (sources.length < wholeSlices) return orphanedCorrection(sources.length, wholeSlices);
  const borrowed = new Set(stack.borrowed);
  const lenders = all.filter(({ own }) => own.some(({ instanceId }) => borrowed.has(instanceId)));
  const breaks = [stack, ...lenders].flatMap((each) => each.breaks.map(({ transferId }) => transferId));
  return (
    incompleteness(deliveries, expectation?.images || null, { images, breaks, owed }) ??
    doubtOfPull(expectation, deliveries, images) ??
    (knownSlices ? shorterThanKnown(sources.length, knownSlices) : null)
  );
}
