import { noiseSource } from '../../src/demo/reconstruct.js';

export class Random {
  readonly normal: () => number;

  constructor(private state: number) {
    this.normal = noiseSource(state + 1);
  }

  within(from: number, to: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return from + ((to - from) * ((mixed ^ (mixed >>> 16)) >>> 0)) / 2 ** 32;
  }

  chance(share: number): boolean {
    return this.within(0, 1) < share;
  }

  pick<T>(values: T[]): T {
    return values[Math.floor(this.within(0, values.length))];
  }
}
