// What surgeons and radiologists put in a shoulder, painted into a real one.
import { add, scale, subtract, unit, type Vector } from '../../src/dicom/geometry.js';
import type { Head } from './patients.js';
import type { Random } from './random.js';
import type { Body } from './rescan.js';
import {
  atShoulder,
  ball,
  cut,
  frameOf,
  fused,
  hollow,
  painted,
  pin,
  shareIn,
  type Alteration,
  type Solid,
} from './solids.js';

const MUSCLE_HU = 45;

/** Metal with its streaks, which fan out in the axial plane and fade with distance. */
function withMetal(body: Body, head: Head, random: Random, solid: Solid, streakHu: number): Body {
  const [hu, clip] = [random.pick([6000, 9000, 14_000]), random.pick([3071, 3071, 30_000])];
  const waves = [2, 7, 19, 43].map((turns) => [turns, random.within(0, 6.3)]);
  const [cx, cy, cz] = head.centre;
  const metal = painted(body, head, solid, hu);
  return (x, y, z) => {
    const [value, aside] = [metal(x, y, z), Math.sqrt((x - cx) ** 2 + (y - cy) ** 2)];
    if (Math.abs(z - cz) > 130 || aside > 150) return value;
    const angle = Math.atan2(y - cy, x - cx);
    const pattern = waves.reduce((sum, [turns, phase]) => sum + Math.sin(turns * angle + phase + z / 9), 0) / 2;
    const fading = Math.exp(-Math.max(0, aside - 22) / 30) * (Math.abs(z - cz) < 24 ? 1 : 0.25);
    return Math.min(clip, Math.max(-1024, value + streakHu * pattern * fading));
  };
}

const domeOf = (head: Head, radius: number, fromCentreMm: number): Solid =>
  cut(ball(head.centre, radius), add(head.centre, scale(frameOf(head).dome, fromCentreMm)), frameOf(head).dome);

const resected = (body: Body, head: Head): Body => painted(body, head, domeOf(head, head.radius + 1, 2), MUSCLE_HU);

function stemOf(head: Head, random: Random): Solid {
  const { at, shaft, dome } = frameOf(head);
  return fused(pin(at(0, 6), shaft, random.within(60, 110), random.within(4.5, 7)), pin(at(0, 6), dome, 10, 5));
}

/** A point on the side of the humerus that faces away from the glenoid. */
const sideOf = (head: Head, down: number): Vector =>
  add(frameOf(head).at(0, down), scale(frameOf(head).outward, head.radius - Math.min(down, 50) / 5));

function capOf(head: Head, random: Random, fromCentreMm: number, pegMm: number): Solid {
  const { dome } = frameOf(head);
  const sphere = hollow(ball(head.centre, head.radius + 1), random.within(2.5, 4.5));
  return fused(
    cut(sphere, add(head.centre, scale(dome, fromCentreMm)), dome),
    pin(add(head.centre, scale(dome, head.radius - 2)), scale(dome, -1), pegMm, 3.5),
  );
}

export const PROSTHESES: Record<string, Alteration> = {
  anatomic(body, head, random) {
    const dome = domeOf(head, head.radius - random.within(0, 3), random.within(3, 7));
    return withMetal(resected(body, head), head, random, fused(dome, stemOf(head, random)), random.within(150, 650));
  },
  stemless(body, head, random) {
    const peg = pin(frameOf(head).at(-6), frameOf(head).dome, 14, 5);
    return withMetal(
      resected(body, head),
      head,
      random,
      fused(domeOf(head, head.radius - 1, 5), peg),
      random.within(150, 650),
    );
  },
  reverse(body, head, random) {
    const { at, facing, shaft } = frameOf(head);
    const glenoid = at(head.radius + 1);
    const sphere = cut(ball(glenoid, random.within(17, 21)), glenoid, scale(facing, -1));
    const parts = fused(
      sphere,
      pin(glenoid, facing, 25, 3.5),
      pin(at(-8, 22), shaft, 4, 14),
      pin(at(-6, 25), shaft, 80, 6),
    );
    return withMetal(
      painted(body, head, ball(head.centre, head.radius), MUSCLE_HU),
      head,
      random,
      parts,
      random.within(150, 650),
    );
  },
  'resurfacing cap': (body, head, random) =>
    withMetal(
      body,
      head,
      random,
      capOf(head, random, random.within(-7, 7), random.within(20, 32)),
      random.within(80, 350),
    ),
  'pyrocarbon head'(body, head, random) {
    const dome = domeOf(head, head.radius - 1, random.pick([-head.radius, 0, 5]));
    return withMetal(
      painted(resected(body, head), head, dome, random.within(560, 760)),
      head,
      random,
      stemOf(head, random),
      random.within(40, 140),
    );
  },
};

/** Each leaves the patient's own head. */
export const FIXATIONS: Record<string, Alteration> = {
  anchors(body, head, random) {
    const inward = scale(frameOf(head).outward, -1);
    return withMetal(body, head, random, fused(...[-8, 2].map((down) => pin(sideOf(head, down), inward, 15, 2.6))), 80);
  },
  nail(body, head, random) {
    const { at, shaft, outward, front } = frameOf(head);
    const screws = [-4, 8].map((down, n) =>
      pin(sideOf(head, down), unit(add(scale(outward, -1), scale(front, n - 0.5))), 36, 2.2),
    );
    return withMetal(
      body,
      head,
      random,
      fused(pin(at(0, 6 - head.radius), shaft, 130, random.within(4, 5.5)), ...screws),
      150,
    );
  },
  plate(body, head, random) {
    const { outward, front, shaft } = frameOf(head);
    const [top, along] = [sideOf(head, -6), unit(subtract(sideOf(head, 80), sideOf(head, -6)))];
    const strips = [-5, 0, 5].map((mm) => pin(add(top, scale(front, mm)), along, 85, 2));
    const screws = [-4, 4, 12, 20].flatMap((down) =>
      [-0.25, 0.25].map((fan) =>
        pin(
          sideOf(head, down),
          unit(add(add(scale(outward, -1), scale(front, fan)), scale(shaft, -down / 35))),
          1.6 * head.radius,
          1.75,
        ),
      ),
    );
    return withMetal(body, head, random, fused(...strips, ...screws), 150);
  },
};

/** A person has to judge these. */
export const SPACERS: Record<string, Alteration> = {
  'cement spacer'(body, head, random) {
    const { at, shaft } = frameOf(head);
    return painted(
      body,
      head,
      fused(ball(head.centre, head.radius + 1), pin(at(0), shaft, 70, 6)),
      random.pick([250, 900, 1200, 1500]),
    );
  },
  'pyrocarbon ball': (body, head, random) =>
    painted(
      painted(body, head, ball(head.centre, head.radius + 1), MUSCLE_HU),
      head,
      ball(frameOf(head).at(3), head.radius - 3),
      random.within(560, 760),
    ),
};

/** A film around the head, and pouches in the armpit, under the subscapularis and along the biceps. */
function injected(body: Body, head: Head, random: Random, hasPouches: boolean): Body {
  const { at, facing, front, shaft } = frameOf(head);
  const { centre, radius } = head;
  const film = hollow(ball(centre, radius + random.within(2.5, 5)), random.within(1.5, 4));
  const pouch = (direction: Vector): Solid => {
    const size = random.within(6, 12.5);
    return ball(add(centre, scale(unit(direction), radius + size - 1)), size);
  };
  const contrast = hasPouches
    ? fused(
        cut(film, at(0, random.within(4, 25)), scale(shaft, -1)),
        pouch(add(facing, [0, 0, -1.5])),
        pouch(add(facing, scale(front, 1.3))),
        pin(at(0, 0, radius + 2), shaft, 40, 3),
      )
    : cut(film, centre, frameOf(head).dome);
  const hu = random.pick([1000, 1500, 2000, 2500, 3071, 5000]);
  return atShoulder(body, head, (point, value) =>
    value > 220 ? value : Math.min(3071, value + (hu - value) * shareIn(contrast, point)),
  );
}

export const arthrogram: Alteration = (body, head, random) => injected(body, head, random, true);

/** The image alone may not tell these from a native head or from a prosthesis. Each has the label that is right. */
export const LOOK_ALIKES: Record<string, [label: string, alter: Alteration]> = {
  'film without pouches': ['2', (body, head, random) => injected(body, head, random, false)],
  'cap without a peg': [
    'p2',
    (body, head, random) => withMetal(body, head, random, capOf(head, random, random.within(0, 7), 0), 80),
  ],
  'cap and contrast': [
    'p2',
    (body, head, random) => arthrogram(PROSTHESES['resurfacing cap'](body, head, random), head, random),
  ],
  'pyrocarbon cap': ['p2', (body, head, random) => painted(body, head, capOf(head, random, 2, 25), 650)],
  'light head on a stem': [
    'p2',
    (body, head, random) => {
      const light = painted(body, head, domeOf(head, head.radius + 1, -4), random.pick([-70, 400, 450]));
      return withMetal(light, head, random, stemOf(head, random), 60);
    },
  ],
};
