// Plays random histories of a lab. `npm run test:histories` plays 2,000; SEED gives others, and FROM begins at a later one.
import fc from 'fast-check';
import { it } from 'vitest';
import type { Choices } from '../../src/scase/types.js';
import { followAdvice } from './advice.js';
import * as events from './events.js';
import { Lab } from './lab.js';
import { SERIES, SLICES, VARIANTS, type Variant } from './scans.js';

const HISTORIES = Number(process.env.HISTORIES ?? 30);
const SEED = Number(process.env.SEED ?? 13);

type Event = { name: string; happen: (lab: Lab) => unknown };

const event = <Given extends unknown[]>(
  happen: (lab: Lab, ...given: Given) => unknown,
  ...given: { [Key in keyof Given]: fc.Arbitrary<Given[Key]> }
) =>
  fc.tuple<Given>(...given).map((values): Event => ({
    name: `${happen.name} ${values.map((value) => JSON.stringify(value)).join(' ')}`,
    happen: (lab) => happen(lab, ...values),
  }));

const which = fc.nat(5);
const arrival: fc.Arbitrary<events.Arrival> = fc.record({
  series: fc.constantFrom(0, 0, ...SERIES.keys()),
  variant: fc.constantFrom('plain', 'plain', 'plain', 'corrected', ...VARIANTS),
  part: fc.constantFrom<[number, number]>(
    [0, SLICES],
    [0, SLICES],
    [0, SLICES],
    [0, 6],
    [0, 3],
    [3, SLICES],
    [6, SLICES],
  ),
  way: fc.constantFrom('push', 'push', 'aborted push', 'import', 'pull'),
});

async function advise(lab: Lab, n: number) {
  const held = lab.node.waiting().filter(({ state }) => state === 'held');
  if (held.length > 0) await followAdvice(lab, held[n % held.length]!.id);
}

const ofTheNode = fc.oneof(
  { weight: 10, arbitrary: event(events.arrive, arrival) },
  {
    weight: 3,
    arbitrary: event(events.accept, which, fc.constantFrom<Choices>({}, { replace: true }, { case: 'new' })),
  },
  event(events.discard, which),
  event(events.restoreDiscarded, which),
  { weight: 2, arbitrary: event(events.takeBack, which) },
  event(events.amendOne, which, fc.constantFrom<Choices>({ kernel: 'smooth' }, { stage: 'postop' }, { case: 'new' })),
  event(events.removeOne, which, fc.boolean()),
);
/** Versions meet in few histories by chance, so half of them open by sending one series over and over. */
const contested = arrival.chain((any) =>
  fc.record({
    series: fc.constant(0),
    variant: fc.constantFrom<Variant>('plain', 'corrected'),
    part: fc.constant(any.part),
    way: fc.constantFrom<events.Arrival['way']>('push', 'aborted push'),
  }),
);
const killed = fc.tuple(ofTheNode, fc.nat(12)).map(([{ name, happen }, rename]): Event => ({
  name: `${name}, killed`,
  happen: (lab) => lab.killedIn(async () => void (await happen(lab)), rename),
}));
const anyEvent = fc.oneof(
  { weight: 14, arbitrary: ofTheNode },
  { weight: 4, arbitrary: killed },
  { weight: 2, arbitrary: event(advise, which) },
  event(events.moveByHand, which, fc.boolean()),
  event(events.putBack),
  event(events.deleteSlice, which),
  event(events.addWork, which),
  event(events.backUp),
  event(events.restoreBackup),
  event(events.loseIndex),
);

const commandOf = ({ name, happen }: Event): fc.AsyncCommand<object, Lab> => ({
  check: () => true,
  toString: () => name,
  async run(_, lab) {
    lab.story.push(name);
    await happen(lab);
    await lab.check();
  },
});

/** Most events need a series to work on. */
const openingOf = (arrivals: fc.Arbitrary<events.Arrival>, minLength: number) =>
  fc.array(event(events.arrive, arrivals).map(commandOf), { minLength, maxLength: 3 });
const opening = fc.oneof(openingOf(arrival, 1), openingOf(contested, 2));
const history = fc.commands([anyEvent.map(commandOf)], { maxCommands: 14, size: 'max' });

it(
  'loses and misfiles nothing in any history, and every hold can be ended',
  { timeout: 120_000 + HISTORIES * 10_000 },
  async () => {
    const property = fc.asyncProperty(opening, history, async (first, rest) => {
      const lab = new Lab();
      try {
        await lab.node.judge();
        await fc.asyncModelRun(() => ({ model: {}, real: lab }), [...first, ...rest]);
        lab.story.push('ends every hold');
        for (let holds = 0; holds < 20; holds++) await advise(lab, 0);
        await lab.check();
      } catch (error) {
        throw new Error(`${lab.story.join('\n')}\n\n${(error as Error).message}`, { cause: error });
      } finally {
        lab.close();
      }
    });
    await fc.assert(property, {
      seed: SEED,
      numRuns: HISTORIES,
      path: process.env.FROM,
      endOnFailure: Boolean(process.env.NO_SHRINKING),
    });
  },
);
