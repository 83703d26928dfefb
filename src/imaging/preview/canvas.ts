import { PNG } from 'pngjs';

export type Colour = readonly [red: number, green: number, blue: number];

/** Five columns by seven rows. */
const LETTERS = {
  R: '11110 10001 10001 11110 10100 10010 10001',
  L: '10000 10000 10000 10000 10000 10000 11111',
};

export class Canvas {
  private readonly bytes: Buffer;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.bytes = Buffer.alloc(3 * width * height);
  }

  set(x: number, y: number, colour: Colour): void {
    if (x >= 0 && y >= 0 && x < this.width && y < this.height)
      this.bytes.set(colour, 3 * ((y | 0) * this.width + (x | 0)));
  }

  /** `shade` runs from 0, black, to 1, white. */
  grey(x: number, y: number, shade: number): void {
    const at = 3 * (y * this.width + x);
    this.bytes[at] = this.bytes[at + 1] = this.bytes[at + 2] = shade <= 0 ? 0 : shade >= 1 ? 255 : 255 * shade;
  }

  letter(letter: keyof typeof LETTERS, x: number, y: number, colour: Colour): void {
    LETTERS[letter].split(' ').forEach((row, down) => {
      [...row].forEach((dot, across) => dot === '1' && this.set(x + across, y + down, colour));
    });
  }

  png(): Buffer {
    const { width, height, bytes } = this;
    return PNG.sync.write({ width, height, data: bytes } as PNG, {
      colorType: 2,
      inputColorType: 2,
      inputHasAlpha: false,
      filterType: 1,
      deflateLevel: 3,
    });
  }
}
