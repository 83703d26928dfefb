import path from 'node:path';
import type { Cases } from '../index/cases.js';
import { decisionIn, readSeriesFile } from './series-file.js';

/** An earlier release kept who filed a series in series.json alone. One that cannot be read now is tried again next time. */
export async function fillInDecisions({ cases, dataDir }: { cases: Cases; dataDir: string }): Promise<void> {
  for (const row of cases.lackingDecision()) {
    const file = await readSeriesFile(path.join(dataDir, cases.of(row).path, row.folder)).catch(() => null);
    if (file) cases.fillInDecision(row.id, decisionIn(file));
  }
}
