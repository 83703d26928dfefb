import { expect, it } from 'vitest';
import { liesOnItsSide } from '../../src/imaging/anatomy/regions/roll.js';
import { Volume } from '../../src/imaging/volume/volume.js';

/** One level through an elliptic trunk, rolled by so many degrees. */
function trunk(degrees: number, [long, short] = [200, 110]) {
  const volume = new Volume([120, 120, 1], [-240, -240, 0], 4);
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  for (const at of volume.values.keys()) {
    const [x, y] = volume.pointOf(at);
    volume.values[at] = Math.hypot((x * cos + y * sin) / long, (y * cos - x * sin) / short) < 1 ? 40 : -1000;
  }
  return volume;
}

it('knows a trunk that is rolled by more than 45 degrees', () => {
  const rolled = [0, 30, -40, 50, -60, 90, 180].filter((degrees) => liesOnItsSide(trunk(degrees), 0));
  expect(rolled).toEqual([50, -60, 90]);
});

it('says nothing of a small field, or of a round trunk', () => {
  expect([trunk(90, [110, 60]), trunk(90, [180, 160])].map((volume) => liesOnItsSide(volume, 0))).toEqual([
    false,
    false,
  ]);
});
