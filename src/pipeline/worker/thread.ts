import { books } from './books.js';
import { classify } from './classify.js';
import { serveTasks } from './serve-tasks.js';
import { splitFrames } from './split-frames.js';
import { stage } from './stage.js';
import { assemble, survey } from './survey.js';

const tasks = { splitFrames, survey, assemble, classify, stage, books };

export type Tasks = typeof tasks;

serveTasks(tasks);
