import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { heightsOf, pixelDigests, pixelsOf, validationErrors, valuesOf } from '../support/dcmtk.js';
import { describeWith } from '../support/needs.js';
import { writeOldTree } from '../support/old-tree.js';
import { scratch } from '../support/scratch.js';
import { createSite, type Site } from '../support/site.js';
import { distinct, exported, imagesUnder } from './dicom-rig.js';

const COUNT = 48 * 48;
const UNEVEN = [0, 2, 4, 8, 12, 16];
const DEPTHS = [
  { BitsStored: 16, PixelRepresentation: 1, min: -32768, max: 32767 },
  { BitsStored: 12, PixelRepresentation: 1, min: -2048, max: 2047 },
  { BitsStored: 16, PixelRepresentation: 0, min: 0, max: 65535 },
  { BitsStored: 12, PixelRepresentation: 0, min: 0, max: 4095 },
];

/** The pixels are the last bytes of these files. */
function setPixels(file: string, values: number[]) {
  writeFileSync(
    file,
    Buffer.concat([readFileSync(file).subarray(0, -2 * COUNT), Buffer.from(Int16Array.from(values).buffer)]),
  );
}

describeWith(['dcmdump', 'dciodvfy', 'dcmdjpls', 'dcmdrle', 'dcmcjpeg'], 'the pixels of a DICOM export', () => {
  let site: Site;
  let noisy: string[];
  let digests: string[];

  beforeAll(async () => {
    site = await createSite();
    const series = DEPTHS.map(({ BitsStored, PixelRepresentation }, n) => ({
      label: `${n + 1}`,
      z: [0, 2],
      attributes: { BitsStored, HighBit: BitsStored - 1, PixelRepresentation },
    }));
    const attributes = { PixelRepresentation: 0, RescaleIntercept: -1024, GantryDetectorTilt: 12, SliceLocation: 99 };
    const folders = writeOldTree(site.dataDir, [
      { id: 'P1', ipp: '700100', series },
      { id: 'P2', ipp: '700200', series: [{ label: '1', z: UNEVEN, attributes }] },
    ]);
    noisy = imagesUnder(folders[0]);
    noisy.forEach((file, n) =>
      setPixels(file, fc.sample(fc.noBias(fc.integer(DEPTHS[n >> 1])), { numRuns: COUNT, seed: n })),
    );
    digests = pixelDigests(noisy);
    for (const file of noisy.slice(-2)) execFileSync('dcmcjpeg', [file, file]);
    imagesUnder(folders[1]).forEach((file, n) => setPixels(file, Array(COUNT).fill(524 + 10 * UNEVEN[n])));
    await site.json('adopt');
  });

  it('are the stored values, whatever syntax the tree holds', async () => {
    expect(pixelDigests((await exported(site, 'P1')).files)).toEqual(digests);
  });

  it.each([
    ['jpeg-ls', 'dcmdjpls', '1.2.840.10008.1.2.4.80'],
    ['rle', 'dcmdrle', '1.2.840.10008.1.2.5'],
  ])('come back from %s unchanged, noise and signed values too', async (compression, decoder, syntax) => {
    const { files } = await exported(site, 'P1', '--compress', compression);
    expect(distinct(files, 'TransferSyntaxUID')).toEqual([syntax]);
    expect(await validationErrors(files[0])).toEqual([]);
    const folder = scratch();
    files.forEach((file, n) => execFileSync(decoder, [file, path.join(folder, `${n}.dcm`)]));
    expect(pixelDigests(imagesUnder(folder))).toEqual(digests);
  });

  it('are Hounsfield values in a new, valid series once resampled', async () => {
    const { files } = await exported(site, 'P2', '--resample', '2,1.5,1');
    const heights = heightsOf(files);
    expect(heights).toEqual(Array.from({ length: 17 }, (_, z) => z));
    const middles = pixelsOf(files).map((bytes) => bytes.readInt16LE(2 * (24 * 10 + 10)));
    expect(middles).toEqual(heights.map((z) => 10 * z - 500));
    expect(valuesOf(files, 'SliceLocation').map(Number)).toEqual(heights);
    const keywords = [
      'ImageType',
      'PixelSpacing',
      'SliceThickness',
      'RescaleIntercept',
      'GantryDetectorTilt',
      'XRayTubeCurrent',
    ];
    expect(keywords.flatMap((keyword) => distinct(files, keyword))).toEqual([
      'DERIVED\\SECONDARY\\AXIAL',
      '1.5\\2',
      '1',
      '0',
      '',
      '',
    ]);
    for (const file of [files[0], files.at(-1)!]) expect(await validationErrors(file)).toEqual([]);

    const all = [
      ...files,
      ...(await exported(site, 'P2', '--resample', '2')).files,
      ...(await exported(site, 'P2')).files,
    ];
    const uids = ['StudyInstanceUID', 'FrameOfReferenceUID', 'SeriesInstanceUID', 'SOPInstanceUID'];
    expect(uids.map((keyword) => distinct(all, keyword).length)).toEqual([1, 1, 3, all.length]);
  });
});
