// Series that show a complete shoulder, or nearly.
import { add, type Vector } from '../../src/dicom/geometry.js';
import { opposite } from '../../src/scase/matching/sides.js';
import type { LoadedScan } from '../support/real-ct.js';
import { DISEASES } from './diseases.js';
import { arthrogram, FIXATIONS, LOOK_ALIKES, PROSTHESES, SPACERS } from './implants.js';
import type { Head, Source } from './patients.js';
import { backOf, withPhantom } from './phantom.js';
import type { Random } from './random.js';
import { rescan, samplerOf, wholeField, type Body, type Field, type Rescan } from './rescan.js';
import type { Alteration } from './solids.js';
import { described, LETTERS, planFor, sideIn, STYLES, type HeaderStyle, type Trial } from './trial.js';

/** A field of 170 to 260 mm that holds the whole joint, and ends where the source does. */
function shoulderField({ centre, side }: Head, random: Random): Field {
  const [width, length, above] = [random.within(170, 260), random.within(140, 200), random.within(62, 78)];
  const medial = random.within(0, width / 2 - 72) * (side === 'left' ? -1 : 1);
  return { centre: add(centre, [medial, random.within(0, 15), above - length / 2]), size: [width, width, length] };
}

interface Shoulder {
  family: string;
  body: Body;
  plan: Rescan;
  /** Of a smooth series. None means that it must not be filed unattended. */
  labels: string[];
  isDue?: boolean;
  /** What the hospital would add to the description. */
  words?: string;
}

function trialOf(patient: string, head: Head, header: HeaderStyle, shoulder: Shoulder, random: Random): Trial {
  const { family, body, plan, labels, isDue = labels.length > 0, words = '' } = shoulder;
  const side = sideIn(plan, head.side);
  const [own, other] = [`EPAULE ${LETTERS[side]}`, `EPAULE ${LETTERS[opposite(side)]}`];
  const lies = [
    other,
    `${own} ${labels[0]?.startsWith('p') ? 'PREOP' : 'PROTHESE'}`,
    'THORAX',
    `${own} ARTHROSCANNER`,
    `${own} FANTOME`,
  ];
  const text = header === 'hospital' ? `${own} ${random.pick([words, ''])}`.trim() : random.pick(lies);
  return {
    ...{ patient, family, header, plan, scan: rescan(body, plan) },
    attributes: header === 'blank' ? {} : described(text, text, plan.sharpened),
    right: labels.map(
      (label) => `${side} ${plan.sharpened ? label.replace(/\d/, (digit) => String(+digit - 1)) : label}`,
    ),
    isDue: isDue && header !== 'misleading',
  };
}

function* shouldersOf(source: LoadedScan, head: Head, random: Random): Generator<Shoulder> {
  const body = samplerOf(source);
  const crop = (): Rescan => planFor(shoulderField(head, random), random);
  const altered = (kinds: Record<string, Alteration>, labels: string[], words?: string): Shoulder[] =>
    Object.entries(kinds).map(([family, alter]) => ({
      family,
      labels,
      words,
      body: alter(body, head, random),
      plan: crop(),
    }));

  yield { family: 'plain shoulder', body, plan: crop(), labels: ['2'] };
  const sharp = {
    ...crop(),
    pixelMm: random.within(0.6, 0.75),
    stepMm: 2.5,
    sharpened: true,
    noiseHu: random.within(30, 70),
  };
  yield { family: 'sharp shoulder', body, plan: sharp, labels: ['2'] };
  // A small field has no room for a head that leaves its joint, nor for what lies under the back.
  const isWide = wholeField(source).size[1] > 300;
  yield* altered(DISEASES, ['2']).filter(({ family }) => isWide || family !== 'dislocation');
  yield* altered(FIXATIONS, ['2'], 'POSTOP');
  yield* altered({ arthrogram }, ['2'], 'ARTHROSCANNER');
  yield* altered({ arthrogram }, ['2'], 'ARTHROSCANNER');
  yield* altered(PROSTHESES, ['p2'], 'PROTHESE');
  yield* altered(SPACERS, []);

  const plan = crop();
  const below: Vector = [head.centre[0], head.centre[1], head.centre[2] - plan.size[2] / 2 - random.within(0, 30)];
  yield { family: 'cut shoulder', body, plan: { ...plan, centre: below }, labels: [] };

  if (!isWide) return;
  const centre = add(head.centre, [head.side === 'left' ? -55 : 55, 55, -30]);
  const phantom = (family: string, lengthMm: number): Shoulder => ({
    ...{ family, labels: ['4'], words: 'FANTOME', isDue: lengthMm >= 50 },
    body: withPhantom(body, add(backOf(body, centre), [0, 0, random.within(-40, 40)]), lengthMm, random),
    plan: planFor({ centre, size: [270, 270, 200] }, random),
  });
  yield phantom('phantom', 400);
  yield phantom('short phantom', random.within(50, 70));
  yield phantom('sliver of a phantom', random.within(12, 30));
}

export function* shoulderTrials({ patient, heads = [] }: Source, source: LoadedScan, random: Random): Generator<Trial> {
  for (const head of heads) {
    for (const header of STYLES) {
      for (const shoulder of shouldersOf(source, head, random)) {
        if (header !== 'misleading' || random.chance(0.5)) yield trialOf(patient, head, header, shoulder, random);
      }
    }
  }
  for (const head of heads) {
    for (const [family, [label, alter]] of Object.entries(LOOK_ALIKES)) {
      const [body, plan] = [alter(samplerOf(source), head, random), planFor(shoulderField(head, random), random)];
      yield trialOf(patient, head, 'blank', { family, body, plan, labels: [label], isDue: false }, random);
    }
  }
  if (heads.length < 2) return;
  const whole = wholeField(source);
  const field: Field = {
    centre: whole.centre.with(2, heads[0].centre[2] - 40) as Vector,
    size: whole.size.with(2, 240) as Vector,
  };
  for (const head of heads) {
    const both = { family: 'both shoulders', body: samplerOf(source), plan: planFor(field, random), labels: ['2'] };
    yield trialOf(patient, head, 'hospital', both, random);
    yield trialOf(
      patient,
      head,
      'hospital',
      { ...both, body: PROSTHESES.anatomic(both.body, heads[0], random), labels: [head === heads[0] ? 'p2' : '2'] },
      random,
    );
    yield trialOf(patient, head, 'blank', { ...both, plan: planFor(field, random), labels: [] }, random);
  }
}
