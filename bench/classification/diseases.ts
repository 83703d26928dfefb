// What brings a shoulder to a prosthesis, worked into a real one.
import { add, dot, scale, subtract, type Vector } from '../../src/dicom/geometry.js';
import type { Elbow, Head } from './patients.js';
import type { Body } from './rescan.js';
import { atShoulder, ball, cut, frameOf, fused, painted, pin, shareIn, type Alteration, type Solid } from './solids.js';

/** Takes a part of the humerus from its place, which muscle fills, and puts it down elsewhere. */
function moved(body: Body, head: Head, part: Solid, by: Vector): Body {
  return atShoulder(body, head, (point, value) => {
    const from = subtract(point, by);
    const left = value + (45 - value) * shareIn(part, point);
    const share = shareIn(part, from);
    const brought = share > 0 ? body(...from) : NaN;
    return Number.isNaN(brought) ? left : left + (brought - left) * share;
  });
}

const humerusOf = (head: Head): Solid =>
  fused(ball(head.centre, head.radius + 1.5), pin(head.centre, head.shaft, 130, 16));

/** Makes the bone in a solid denser, in patches. */
const sclerosed = (body: Body, head: Head, solid: Solid, byHu: number): Body =>
  atShoulder(
    body,
    head,
    ([x, y, z], value) =>
      value + byHu * shareIn(solid, [x, y, z]) * (0.75 + 0.25 * Math.sin(x / 2.1) * Math.cos(y / 2.7 + z / 3.3)),
  );

export const DISEASES: Record<string, Alteration> = {
  arthritis(body, head, random) {
    const { at, facing, front, shaft } = frameOf(head);
    const medialised = moved(
      body,
      head,
      humerusOf(head),
      add(scale(facing, random.within(3, 8)), scale(front, random.within(-7, 0))),
    );
    const dense = sclerosed(
      medialised,
      head,
      ball(at(head.radius + 3), random.within(13, 19)),
      random.within(350, 650),
    );
    const spurs = [-12, -4, 4, 12].map((forwards) =>
      pin(at(0.7 * head.radius, 12, forwards), shaft, random.within(6, 14), 3.5),
    );
    return painted(dense, head, fused(...spurs), 380);
  },
  'high-riding head': (body, head, random) =>
    moved(body, head, humerusOf(head), add([0, 0, random.within(7, 13)], scale(head.facing, 2))),
  dislocation(body, head, random) {
    const { front, facing } = frameOf(head);
    const away = random.pick([
      add(scale(front, 32), scale(facing, 14)),
      add(scale(front, 28), scale(facing, 5)),
      scale(front, -27),
    ]);
    return moved(body, head, humerusOf(head), add(away, [0, 0, -random.within(8, 20)]));
  },
  fracture(body, head, random) {
    const { at, shaft, outward, front } = frameOf(head);
    const shaftPart = cut(humerusOf(head), at(0, 16), shaft);
    const tubercle = cut(ball(head.centre, head.radius + 1.5), add(head.centre, scale(outward, 8)), outward);
    return moved(
      moved(body, head, shaftPart, scale(front, random.within(8, 16))),
      head,
      tubercle,
      add(scale(outward, 7), scale(shaft, -5)),
    );
  },
  osteonecrosis(body, head, random) {
    const { dome } = frameOf(head);
    const top = cut(
      ball(head.centre, head.radius + 1),
      add(head.centre, scale(dome, head.radius - random.within(5, 9))),
      dome,
    );
    const band = cut(ball(head.centre, head.radius - 1), add(head.centre, scale(dome, head.radius - 15)), dome);
    return painted(sclerosed(body, head, band, random.within(250, 450)), head, top, 40);
  },
  osteoporosis(body, _head, random) {
    const share = random.within(0.6, 0.8);
    return (x, y, z) => {
      const value = body(x, y, z);
      return value > 60 ? 60 + (value - 60) * share : value;
    };
  },
};

/** Opens a bent elbow: the forearm turns about the axis, and the flesh in front of the joint stretches. */
export function straightened(body: Body, { centre, up, front, bendDegrees }: Elbow): Body {
  const bend = (bendDegrees * Math.PI) / 180;
  const [armEnds, forearmBegins, olecranonEnds] = [0.75, 2.55, 5.3];
  return (x, y, z) => {
    const offset = subtract([x, y, z], centre);
    const [s, a] = [dot(offset, up), dot(offset, front)];
    const [reach, angle] = [Math.hypot(s, a), (Math.atan2(a, s) + 2 * Math.PI) % (2 * Math.PI)];
    if (reach < 12 || angle < armEnds || angle > olecranonEnds) return body(x, y, z);
    const from = angle - bend * Math.min(1, (angle - armEnds) / (forearmBegins - armEnds));
    return body(
      ...add([x, y, z], add(scale(up, reach * Math.cos(from) - s), scale(front, reach * Math.sin(from) - a))),
    );
  };
}
