import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textOf } from '../scase/causes.js';
import { causeOfDrawn } from '../scase/matching/decide.js';
import { classFor } from '../scase/matching/series-class.js';
import type { Finding, Findings } from '../scase/types.js';
import { causeOf } from '../store/errors.js';
import type { Pipeline } from './context.js';
import { reasonFor } from './judge/assess.js';
import type { SurveyedStack } from './survey/surveyed-stack.js';

export interface Inspection extends Findings {
  /** Its first file. */
  path: string;
  description: string;
  slices: number;
  verdict: 'file' | 'hold' | 'set-aside';
  reason: string;
  preview?: Uint8Array;
}

type Inspector = Pick<Pipeline, 'worker' | 'intake' | 'kernels' | 'keepWords'>;

function unclassified(): Findings {
  const none = (): Finding<never> => ({ value: null, sure: false, evidence: [] });
  return { anatomy: none(), shoulders: none(), kernel: none(), prosthesis: none(), phantoms: none() };
}

/** The verdict on a stack by itself. Which case it would join is not asked. */
function verdictOn(stack: SurveyedStack, findings: Findings): Pick<Inspection, 'verdict' | 'reason'> {
  if (stack.setAside) return { verdict: 'set-aside', reason: stack.setAside };
  const causes = [...stack.causes, ...causeOfDrawn(findings)];
  if (causes.length > 0) return { verdict: 'hold', reason: textOf(causes) };
  const shown = findings.shoulders.value;
  if (!classFor(findings, shown === null || shown === 'none' ? 'both' : shown, 'preop')) {
    const unsure = Object.entries(findings).filter(([, finding]) => !(finding as Finding<unknown>).sure);
    return { verdict: 'hold', reason: `In doubt: ${unsure.map(([topic]) => topic).join(', ')}.` };
  }
  if (shown === 'none') {
    return { verdict: 'hold', reason: 'It shows no complete shoulder, so it is filed only with a study that does.' };
  }
  return { verdict: 'file', reason: 'Every finding that the label needs is sure.' };
}

async function inspectSlices(
  { worker, intake, kernels, keepWords }: Inspector,
  paths: string[],
): Promise<Inspection[]> {
  const spooled = paths.map((path, instanceId) => ({ path, instanceId, stackId: null }));
  const survey = await worker.run('survey', {
    key: randomBytes(32),
    keepWords,
    spooled,
    filed: [],
    minSlices: intake.minSlices,
  });
  const inspections: Inspection[] = [];
  for (const stack of survey.stacks) {
    const { sources, description } = stack;
    const about = { path: sources[0]?.path ?? '', description, slices: sources.length };
    try {
      const { findings, preview } = stack.fileable
        ? await worker.run('classify', { sources, kernels })
        : { findings: unclassified(), preview: undefined };
      inspections.push({ ...about, ...verdictOn(stack, findings), ...findings, preview });
    } catch (error) {
      inspections.push({
        ...about,
        verdict: 'hold',
        reason: `It cannot be classified: ${causeOf(error)}`,
        ...unclassified(),
      });
    }
  }
  return inspections;
}

export interface SeriesFile {
  path: string;
  enhanced: boolean;
}

/**
 * Gives `work` the path of each slice, with the file that it came from, and why an enhanced image stayed whole.
 * Frames pass through a private temporary folder.
 */
export async function withFrames<T>(
  worker: Pipeline['worker'],
  files: SeriesFile[],
  work: (origins: Map<string, string>, doubt?: string) => Promise<T>,
): Promise<T> {
  let folder: string | undefined;
  let doubt: string | undefined;
  const origins = new Map<string, string>();
  try {
    for (const [index, { path, enhanced }] of files.entries()) {
      let slices = [{ path }];
      if (enhanced) {
        folder ??= await mkdtemp(join(tmpdir(), 'shoulderdb-'));
        try {
          slices = await worker.run('splitFrames', { path, prefix: join(folder, `${index}-`) });
        } catch (error) {
          doubt ??= reasonFor(error, 'split into slices');
        }
      }
      for (const slice of slices) origins.set(slice.path, path);
    }
    return await work(origins, doubt);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

/** Splits and classifies one series' files as the pipeline would. */
export function inspectSeries(inspector: Inspector, files: SeriesFile[]): Promise<Inspection[]> {
  return withFrames(inspector.worker, files, async (origins, doubt) =>
    (await inspectSlices(inspector, [...origins.keys()])).map((stack) => ({
      ...stack,
      ...(doubt &&
        stack.verdict !== 'set-aside' && {
          verdict: 'hold',
          reason: `${doubt} ${stack.verdict === 'hold' ? stack.reason : ''}`.trim(),
        }),
      path: origins.get(stack.path) ?? '',
    })),
  );
}
