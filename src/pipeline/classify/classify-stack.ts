import { createHash } from 'node:crypto';
import type { Findings } from '../../scase/types.js';
import type { Pipeline } from '../context.js';
import type { Source } from '../survey/sources.js';

/** It goes up when the rules change, so that a waiting stack is not filed on findings that they would no longer make. */
const CLASSIFIER_VERSION = 4;

export interface Judgement {
  findings: Findings;
  /** Names the slices and settings that the findings were made from, and their preview. */
  fingerprint: string;
}

/** Classifies a stack and keeps its preview, unless one of the study's waiting stacks has the same slices. */
export async function classifyStack(
  { store, worker, kernels }: Pipeline,
  studyUid: string,
  sources: Source[],
): Promise<Judgement> {
  const fingerprint = createHash('sha256')
    .update(JSON.stringify([CLASSIFIER_VERSION, kernels, sources.map(({ path }) => path)]))
    .digest('hex');
  const earlier = store.stacks.ofStudy(studyUid).find((row) => row.fingerprint === fingerprint)?.findings;
  if (earlier) return { findings: earlier, fingerprint };
  const { findings, preview } = await worker.run('classify', { sources, kernels });
  await store.previews.save(fingerprint, preview);
  return { findings, fingerprint };
}
