import type { ReviewEntry } from '../app/review/list.js';
import { table } from './output.js';

const TOPICS = ['anatomy', 'shoulders', 'kernel', 'prosthesis', 'phantoms'] as const;

/** Each finding with its evidence. */
export function findingLines(findings: NonNullable<ReviewEntry['findings']>): string[] {
  return table(
    TOPICS.flatMap((topic) => {
      const { value, sure, evidence } = findings[topic];
      const head = [topic, String(value ?? '?'), sure ? 'sure' : 'unsure'];
      return evidence.map((sentence, index) => [...(index === 0 ? head : ['', '', '']), sentence]);
    }),
  );
}
