// A generated adult whose right arm hangs down, and whose left arm is raised and rests against the head.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { exportSeries, type ExportRequest } from '../../src/app/export/export.js';
import { chest, trunk } from '../../src/demo/body/chest.js';
import { arm, armBones, armpit, clavicle, girdle, HUMERAL_HEAD, scapula } from '../../src/demo/body/limb.js';
import { Hounsfield, longBone, onBothSides, onSide, spongyBone, tissue, type Part } from '../../src/demo/body/part.js';
import { ellipsoid, sphere, tube } from '../../src/demo/body/shapes.js';
import { ctImage } from '../../src/demo/ct-image.js';
import { noiseSource } from '../../src/demo/reconstruct.js';
import { sampleSlice } from '../../src/demo/sample.js';
import { add, scale, type Plane, type Vector } from '../../src/dicom/geometry.js';
import { encodeFile } from '../../src/dicom/write.js';
import { Volume } from '../../src/imaging/volume/volume.js';
import { adoptTree } from '../../src/pipeline/adopt/adopt.js';
import { writing } from '../../src/pipeline/context.js';
import { quickNode, type TestNode } from '../support/node.js';
import { writeOldTree, type OldRow } from '../support/old-tree.js';
import { scratch } from '../support/scratch.js';

export const [MM, SIDE] = [3, 170];
const CORNER: Vector = [-255, -255, -345];
const LEVELS = 230;
/** The skull with the face, tipped towards the raised arm, and a chin just over the chest. */
const HEAD: [centre: Vector, radii: Vector][] = [
  [
    [22, -10, 185],
    [82, 100, 105],
  ],
  [
    [15, -75, 85],
    [52, 48, 50],
  ],
];

export const isInHead = (point: Vector) =>
  HEAD.some(([centre, radii]) => Math.hypot(...point.map((mm, axis) => (mm - centre[axis]) / radii[axis])) <= 1);

const [, shaft, , humeralHead, condyles] = armBones();
const BONES = {
  right: onSide('right', [...scapula(), shaft, humeralHead, condyles]),
  left: [
    ...scapula(),
    spongyBone(
      sphere(HUMERAL_HEAD, 24),
      ...tube([168, 3, 10, 19], [165, -8, 50, 12]),
      ellipsoid([122, -40, 295], [30, 13, 16]),
    ),
    longBone(4, ...tube([165, -8, 45, 12], [125, -38, 280, 11])),
  ],
};

function bodyParts(): Part[] {
  const layer = (hounsfield: number, depth: number) => [
    tissue(hounsfield, trunk(depth), ...tube([170, 5, 0, 50 - depth], [122, -40, 300, 40 - depth])),
    ...onBothSides(tissue(hounsfield, ...girdle(depth))),
    ...onSide('right', [tissue(hounsfield, ...arm(depth))]),
  ];
  const head = (hounsfield: number, depth: number) =>
    tissue(hounsfield, ...HEAD.map(([centre, radii]) => ellipsoid(centre, radii.map((mm) => mm - depth) as Vector)));
  return [
    ...layer(Hounsfield.Fat, 0),
    ...layer(Hounsfield.Muscle, 9),
    ...onBothSides(armpit()),
    ...chest(),
    ...[head(40, 0), head(900, 7), head(35, 13)],
    ...onBothSides(clavicle()),
    ...BONES.left,
    ...onSide('right', [...scapula(), ...armBones()]),
  ];
}

function sampled(parts: Part[]) {
  const volume = new Volume([SIDE, SIDE, LEVELS], CORNER, MM);
  const grid = { x: CORNER[0], y: CORNER[1], spacing: MM, columns: SIDE, rows: SIDE };
  for (let k = 0; k < LEVELS; k++) volume.layer(k).set(sampleSlice(parts, grid, CORNER[2] + k * MM));
  return volume;
}

let body: Volume | undefined;
export const generatedBody = () => (body ??= sampled(bodyParts()));

/** The voxels of one side's scapula and humerus. */
export function bonesOf(side: 'left' | 'right') {
  const volume = sampled(BONES[side]);
  const points: Vector[] = [];
  volume.values.forEach((value, at) => value > -500 && points.push(volume.pointOf(at)));
  return points;
}

export const pointIn = ({ position, rowDirection, columnDirection, spacing }: Plane, row: number, column: number) =>
  add(position, add(scale(rowDirection, column * spacing[1]), scale(columnDirection, row * spacing[0])));

/** Unsigned images of the body. A feet-first scanner's rows run the other way here, and its slices upwards. */
export function scanOfBody({ degrees = 0, feetFirst = false, top = 340 } = {}) {
  const [volume, noise, turn] = [generatedBody(), noiseSource(1), (degrees * Math.PI) / 180];
  const heights = Array.from({ length: Math.floor((top - CORNER[2]) / MM) }, (_, k) => CORNER[2] + k * MM);
  return (feetFirst ? heights : heights.reverse()).map((z, index) => {
    const plane: Plane = {
      position: [feetFirst ? 252 : -255, -255 * Math.cos(turn), z - 255 * Math.sin(turn)],
      rowDirection: [feetFirst ? -1 : 1, 0, 0],
      columnDirection: [0, Math.cos(turn), Math.sin(turn)],
      spacing: [MM, MM],
    };
    const pixels = new Uint16Array(SIDE * SIDE);
    for (let at = 0; at < pixels.length; at++) {
      const value = volume.nearest(...pointIn(plane, Math.floor(at / SIDE), at % SIDE));
      pixels[at] = Math.max(0, Math.round(Math.max(value, -1000) + 1024 + 8 * noise()));
    }
    const dataset = ctImage({
      ...{ StudyInstanceUID: '2.25.1', SeriesInstanceUID: '2.25.2', FrameOfReferenceUID: '2.25.3' },
      ...{ PatientID: '700100', StudyDate: '20240312', Laterality: [], InstanceNumber: index + 1 },
      ...{ Rows: SIDE, Columns: SIDE, PixelSpacing: [MM, MM], SliceThickness: MM },
      ...{ BitsStored: 12, HighBit: 11, PixelRepresentation: 0, RescaleIntercept: -1024 },
      PatientPosition: feetFirst ? 'FFS' : 'HFS',
      ImagePositionPatient: plane.position.map((mm) => mm.toFixed(4)),
      ImageOrientationPatient: [...plane.rowDirection, ...plane.columnDirection].map((part) => part.toFixed(6)),
    });
    return Buffer.concat(encodeFile(dataset, pixels));
  });
}

/** A node that has adopted these images as case P1, and so has no findings for them. */
export async function adopting(images: Buffer[], side: OldRow['side'], label = '2') {
  const node = quickNode();
  writeOldTree(node.store.dataDir, [{ id: 'P1', side, series: [{ label }] }]);
  const ct = readdirSync(node.store.dataDir, { recursive: true, encoding: 'utf8' }).find((name) =>
    name.endsWith('dicom'),
  )!;
  const folder = path.join(node.store.dataDir, ct);
  rmSync(folder, { recursive: true });
  mkdirSync(folder);
  images.forEach((bytes, n) =>
    writeFileSync(path.join(folder, `P1-700100_JT.${String(n + 1).padStart(4, '0')}.dcm`), bytes),
  );
  await writing(node, (context) => adoptTree(context, { who: 'test' }));
  return { node, folder };
}

export const exportOf = (node: TestNode, request: Partial<ExportRequest> = {}) =>
  exportSeries(node.store, {
    ...{ names: ['P1'], format: 'dicom', gzip: 0, threshold: 200, who: 'test', out: path.join(scratch(), 'out') },
    ...request,
  });
