import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Attributes } from '../dicom/dictionary.js';
import { randomUid } from '../dicom/uids.js';
import { encodeFile } from '../dicom/write.js';
import { ELBOW } from './body/limb.js';
import type { Part, Side } from './body/part.js';
import { ctImage } from './ct-image.js';
import { noiseSource, reconstruct, type Kernel } from './reconstruct.js';
import { project, sampleSlice, type Grid } from './sample.js';

/** The volume that a scan covers, from the head down. */
export interface Field {
  grid: Grid;
  top: number;
  step: number;
}

export interface Exam {
  /** The patient's and the study's attributes. */
  attributes: Attributes;
  parts: Part[];
  field: Field;
  scout?: boolean;
  /** Reconstructions of one acquisition, by description. */
  series: Record<string, Kernel>;
}

interface Image {
  attributes: Attributes;
  pixels: Int16Array;
}

const MATRIX = 160;
const SLICES = 48;
const SCOUT: Field = { grid: { x: -254, y: -128, spacing: 4, columns: 128, rows: 64 }, top: 120, step: 4 };
const SCOUT_ROWS = 96;
const KERNELS: Record<Kernel, Attributes> = {
  sharp: { ConvolutionKernel: 'BONE', WindowCenter: 450, WindowWidth: 2000 },
  smooth: { ConvolutionKernel: 'STANDARD', WindowCenter: 40, WindowWidth: 400 },
};

function gridAround(side: Side, x: number, y: number, spacing: number): Grid {
  const half = ((MATRIX - 1) * spacing) / 2;
  return { x: (side === 'left' ? x : -x) - half, y: y - half, spacing, columns: MATRIX, rows: MATRIX };
}

/** From above the acromion to below the tip of the scapula. */
export const shoulderField = (side: Side): Field => ({ grid: gridAround(side, 122, 36, 1.5), top: 58, step: 4 });

export function elbowField(side: Side): Field {
  const [x, y, z] = ELBOW;
  return { grid: gridAround(side, x, y, 0.75), top: z + SLICES, step: 2 };
}

const heightsOf = ({ top, step }: Field, count: number): number[] =>
  Array.from({ length: count }, (_, index) => top - index * step);

function scout(parts: Part[]): Image {
  const { grid, top, step } = SCOUT;
  const attributes = {
    SeriesDescription: 'SCOUT',
    ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'],
    ImagePositionPatient: [grid.x, 0, top],
    ImageOrientationPatient: [1, 0, 0, 0, 0, -1],
    PixelSpacing: [step, grid.spacing],
    SliceThickness: grid.rows * grid.spacing,
    Rows: SCOUT_ROWS,
    Columns: grid.columns,
    WindowCenter: -400,
    WindowWidth: 1200,
  };
  return { attributes, pixels: project(parts, grid, heightsOf(SCOUT, SCOUT_ROWS)) };
}

function axialSeries({ parts, field, series }: Exam): Image[][] {
  const { grid, step } = field;
  const slices = heightsOf(field, SLICES).map((z) => ({ z, values: sampleSlice(parts, grid, z) }));
  return Object.entries(series).map(([description, kernel], index) => {
    const noise = noiseSource(index + 1);
    return slices.map(({ z, values }) => ({
      attributes: {
        ...KERNELS[kernel],
        SeriesDescription: description,
        ImagePositionPatient: [grid.x, grid.y, z],
        SliceLocation: z,
        SliceThickness: step,
        PixelSpacing: [grid.spacing, grid.spacing],
        ReconstructionDiameter: grid.columns * grid.spacing,
        Rows: grid.rows,
        Columns: grid.columns,
      },
      pixels: reconstruct(values, kernel, noise),
    }));
  });
}

/** Scans a body as one new study, and gives the paths of its files. */
export async function writeExam(folder: string, exam: Exam): Promise<string[]> {
  await mkdir(folder, { recursive: true });
  const study = { ...exam.attributes, StudyInstanceUID: randomUid(), FrameOfReferenceUID: randomUid() };
  const allSeries = [...(exam.scout ? [[scout(exam.parts)]] : []), ...axialSeries(exam)];
  const paths: string[] = [];
  for (const [seriesIndex, images] of allSeries.entries()) {
    const series = { ...study, SeriesInstanceUID: randomUid(), SeriesNumber: seriesIndex + 1 };
    for (const [index, { attributes, pixels }] of images.entries()) {
      const file = path.join(folder, `${series.SeriesNumber}-${String(index + 1).padStart(3, '0')}.dcm`);
      const dataset = ctImage({ ...series, ...attributes, InstanceNumber: index + 1 });
      await writeFile(file, Buffer.concat(encodeFile(dataset, pixels)));
      paths.push(file);
    }
  }
  return paths;
}
