import type { Accepted, Choices, StudyAccepted } from '../../contract.js';
import { post } from '../api.js';
import { toast } from '../ui/toast.js';
import { plainReason } from './words.js';

const listed = (filed: { case: string; label: string }[]): string =>
  filed.map((one) => `${one.case} label ${one.label}`).join(', ');

export async function acceptSeries(id: string, choices: Choices): Promise<void> {
  const { filed, notices } = await post<Accepted>(`/review/${id}/accept`, choices);
  toast([`Filed as ${listed(filed)}.`, ...notices].join(' '));
}

/** The choices are for series `id`. The study's other held series follow it, as proposed. */
export async function acceptStudy(id: string, choices: Choices): Promise<void> {
  const { accepted, left } = await post<StudyAccepted>(`/review/${id}/accept-study`, choices);
  const rest = left[0] ? ` ${left.length} series still held: ${plainReason(left[0].error)}` : '';
  const notices = accepted.flatMap((each) => each.notices);
  toast([`Filed as ${listed(accepted.flatMap(({ filed }) => filed))}.${rest}`, ...notices].join(' '));
}
