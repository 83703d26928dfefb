import { reduce } from '../../imaging/volume/reduce.js';
import { serveTasks } from '../../threads/serve-tasks.js';
import type { Ordered } from './slices-thread.js';
import type { Grid } from './types.js';
import { valuesToShow } from './values.js';

const VOXEL_MM = 1;

function volume({ images: { frames }, paths }: Ordered): Promise<Grid & { values: Int16Array }> {
  const { rows, columns } = frames[0]!;
  const planes = frames.map(({ plane }) => plane!);
  return reduce({ rows, columns, planes, read: (index) => valuesToShow(paths[index]!) }, VOXEL_MM);
}

const tasks = { volume };
export type VolumeTasks = typeof tasks;
serveTasks(tasks);
