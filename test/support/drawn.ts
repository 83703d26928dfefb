// Draws text, rulers and grids into pixels and into DICOM files, as a workstation that burns them in would.
import { writeFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { encodeFile } from '../../src/dicom/write.js';
import type { Scan } from '../../src/imaging/volume/scan.js';

/** How much ink covers each pixel, from 0 to 1, row by row. */
export interface Stamp {
  width: number;
  height: number;
  cover: number[];
}

/** Where the stamp's top left corner goes, and the value that replaces the pixels or is added to them. */
export type Pen = { x: number; y: number } & ({ ink: number } | { add: number });

const stampOf = (width: number, height: number, coverAt: (x: number, y: number) => number | boolean): Stamp => ({
  width,
  height,
  cover: Array.from({ length: width * height }, (_, at) => Number(coverAt(at % width, Math.floor(at / width)))),
});

/** Seven rows of five pixels. Each row is one digit in base 32. */
const GLYPHS: Record<string, string> = {
  ...{ A: 'ehhvhhh', B: 'uhhuhhu', C: 'ehggghe', D: 'uhhhhhu', E: 'vgguggv', F: 'vgguggg', G: 'ehgnhhf' },
  ...{ H: 'hhhvhhh', I: 'e44444e', J: '72222ic', K: 'hikokih', L: 'ggggggv', M: 'hrllhhh', N: 'hpljhhh' },
  ...{ O: 'ehhhhhe', P: 'uhhuggg', Q: 'ehhhlid', R: 'uhhukih', S: 'fgge11u', T: 'v444444', U: 'hhhhhhe' },
  ...{ V: 'hhhhha4', W: 'hhhllrh', X: 'hha4ahh', Y: 'hha4444', Z: 'v1248gv', '.': '00000cc', '-': '000v000' },
  ...{ 0: 'ehjlphe', 1: '4c4444e', 2: 'eh1248v', 3: 'u11e11u', 4: '26aiv22', 5: 'vgu11he', 6: 'egguhhe' },
  ...{ 7: 'v124888', 8: 'ehhehhe', 9: 'ehhf11e' },
};

/** Capitals and figures with hard edges, in a font that needs no system package. Other signs are left blank. */
export function bitmapText(text: string, { scale = 1, bold = false } = {}): Stamp {
  const letters = [...text.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase()];
  const pitch = bold ? 7 : 6;
  const isSet = (letter: string, x: number, y: number) =>
    x >= 0 && x < 5 && ((parseInt(GLYPHS[letter]?.[y] ?? '0', 32) >> (4 - x)) & 1) === 1;
  return stampOf((letters.length * pitch - 1) * scale, 7 * scale, (across, down) => {
    const [x, y] = [Math.floor(across / scale), Math.floor(down / scale)];
    const letter = letters[Math.floor(x / pitch)];
    return isSet(letter, x % pitch, y) || (bold && isSet(letter, (x % pitch) - 1, y));
  });
}

/** CSS fonts of the package fonts-dejavu-core, with `#` for the size. */
export const FONTS = ['DejaVu Sans', 'DejaVu Serif', 'DejaVu Sans Mono'].flatMap((family) => [
  `#px "${family}"`,
  `bold #px "${family}"`,
]);

/** Anti-aliased text from Chromium's canvas. `font` is one of FONTS, and the page any, such as `blankPage()`. */
export async function fontText(page: Page, text: string, font: string, size: number): Promise<Stamp> {
  const { width, alpha } = await page.evaluate(
    ({ text, font, size }) => {
      const [width, height] = [Math.ceil(1.2 * size * (text.length + 1)), 2 * size];
      const pen = new (globalThis as any).OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
      pen.font = font;
      pen.fillText(text, size / 2, Math.round(1.4 * size));
      const bytes: Uint8Array = pen.getImageData(0, 0, width, height).data;
      return {
        width,
        alpha: btoa(
          Array.from(
            bytes.filter((_, at) => at % 4 === 3),
            (byte) => String.fromCharCode(byte),
          ).join(''),
        ),
      };
    },
    { text, font: font.replace('#', String(size)), size },
  );
  const bytes = Buffer.from(alpha, 'base64');
  const inked = [...bytes.keys()].filter((at) => bytes[at] > 0);
  const xs = inked.map((at) => at % width).sort((a, b) => a - b);
  const [left, top] = [xs[0], Math.floor(inked[0] / width)];
  const height = Math.floor(inked.at(-1)! / width) - top + 1;
  return stampOf(xs.at(-1)! - left + 1, height, (x, y) => bytes[(top + y) * width + left + x] / 255);
}

export const ruler = (length: number, every = 10): Stamp =>
  stampOf(length, 9, (x, y) => y === 8 || (x % every === 0 && (y >= 3 || x % (5 * every) === 0)));

export const grid = (size: number, every: number): Stamp =>
  stampOf(size, size, (x, y) => x % every === every >> 1 || y % every === every >> 1);

export const dotted = ({ width, height, cover }: Stamp, every: number): Stamp =>
  stampOf(width, height, (x, y) => ((x + y) % every === 0 ? cover[y * width + x] : 0));

/** Bilinearly, as a viewer zooms. */
export function enlarged({ width, height, cover }: Stamp, factor: number): Stamp {
  const at = (x: number, y: number) => (x < 0 || x >= width ? 0 : (cover[y * width + x] ?? 0));
  return stampOf(Math.ceil((width + 2) * factor), Math.ceil((height + 2) * factor), (across, down) => {
    const [u, v] = [across / factor - 1, down / factor - 1];
    const [x, y] = [Math.floor(u), Math.floor(v)];
    const line = (row: number) => at(x, row) + (at(x + 1, row) - at(x, row)) * (u - x);
    return line(y) + (line(y + 1) - line(y)) * (v - y);
  });
}

/** By a right angle, to read upwards. */
export const turned = ({ width, height, cover }: Stamp): Stamp =>
  stampOf(height, width, (x, y) => cover[x * width + width - 1 - y]);

/** Without anti-aliasing. */
export const hardened = (stamp: Stamp): Stamp => ({
  ...stamp,
  cover: stamp.cover.map((share) => Number(share >= 0.4)),
});

/** In place. What falls outside the image is cut off. */
export function draw(values: Int16Array | Uint16Array, columns: number, stamp: Stamp, pen: Pen): void {
  stamp.cover.forEach((share, n) => {
    const x = pen.x + (n % stamp.width);
    const at = (pen.y + Math.floor(n / stamp.width)) * columns + x;
    if (share > 0 && x >= 0 && x < columns)
      values[at] = Math.round(values[at] + share * ('ink' in pen ? pen.ink - values[at] : pen.add));
  });
}

/** Rewrites a file uncompressed. The pen is in Hounsfield units. */
export async function drawInFile(file: string, stamp: Stamp, pen: Pen): Promise<void> {
  const dicom = await readDicom(file);
  const { columns, rescaleSlope: slope, rescaleIntercept: intercept } = headerOf(dicom);
  const pixels = await readPixels(dicom);
  const stored = 'ink' in pen ? { ink: (pen.ink - intercept) / slope } : { add: pen.add / slope };
  draw(pixels, columns, stamp, { x: pen.x, y: pen.y, ...stored });
  writeFileSync(file, Buffer.concat(encodeFile(dicom.dataset, pixels)));
}

/** Slices in memory as a scan, in which a pixel's patient coordinates are its column, its row and its slice. */
export function scanOfSlices(slices: Int16Array[], columns: number): Scan {
  return {
    rows: slices[0].length / columns,
    columns,
    planes: slices.map((_, z) => ({
      position: [0, 0, z],
      rowDirection: [1, 0, 0],
      columnDirection: [0, 1, 0],
      spacing: [1, 1],
    })),
    read: async (index) => slices[index].slice(),
  };
}
