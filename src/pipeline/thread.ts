import { books } from './filing/workbook-task.js';
import { classify } from './classify/classify-task.js';
import { serveTasks } from '../threads/serve-tasks.js';
import { splitFrames } from './survey/split-frames-task.js';
import { stage } from './filing/stage-task.js';
import { assemble, survey } from './survey/survey-task.js';

const tasks = { splitFrames, survey, assemble, classify, stage, books };

export type Tasks = typeof tasks;

serveTasks(tasks);
