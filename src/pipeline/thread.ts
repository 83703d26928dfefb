import { serveTasks } from '../threads/serve-tasks.js';
import { classify } from './classify/classify-task.js';
import { stage } from './filing/stage-task.js';
import { workbook } from './filing/workbook-task.js';
import { splitFrames } from './survey/split-frames-task.js';
import { survey } from './survey/survey-task.js';

// The entry point of the pipeline's thread. Each task lies with its topic, in a file that ends in `-task`.
const tasks = { splitFrames, survey, classify, stage, workbook };

export type PipelineTasks = typeof tasks;

serveTasks(tasks);
