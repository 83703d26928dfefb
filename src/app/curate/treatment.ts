import type { Triage } from '../../pipeline/classify/triage.js';
import { causeIf } from '../../scase/causes.js';
import { baseLabel } from '../../scase/labels.js';
import { decideStudy } from '../../scase/matching/decide.js';
import type { Case, Findings } from '../../scase/types.js';

/** What this release would do with a series, were it to arrive now. */
export interface Treatment {
  verdict: Triage['verdict'];
  /** The plain label of its class, where it would be filed. */
  label: string | null;
  /** Why it would not be filed. */
  reason: string | null;
}

export interface Rejudged {
  triage: Triage;
  findings: Findings;
}

/** Decides the series of one study together, as if they were sent for their case while it held none of them. */
export function treatmentsOf(scase: Case, study: Rejudged[]): Treatment[] {
  const { group, side } = scase;
  const open = study.filter(({ triage }) => triage.verdict !== 'set-aside');
  const decisions = decideStudy({
    ...{ patient: scase, cases: [scase], filed: [], sharedWithAnotherPatient: false, removed: false },
    // In group P, both stands for an adopted case that names no side.
    wish: group === 'P' && side === 'both' ? { group } : { group, side },
    defaultGroup: group,
    candidates: open.map(({ findings, triage }) => ({ findings, causes: causeIf('geometry', triage.reason) })),
  });
  return study.map((series): Treatment => {
    const decision = decisions[open.indexOf(series)];
    if (!decision) return { verdict: 'set-aside', label: null, reason: series.triage.reason };
    if (decision.verdict === 'hold') return { verdict: 'hold', label: null, reason: decision.reason };
    return { verdict: 'file', label: baseLabel(decision.placements[0]!.seriesClass), reason: null };
  });
}
