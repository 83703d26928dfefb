import { stackRow } from '../../pipeline/review/waiting.js';
import { causeOf, UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { checkedNote } from '../notes.js';
import { accept, stackId, type Choices, type StudyAccepted } from './decide.js';

/** Accepts each series with the same choices. A mistyped ID stops all of them; a series that is refused, only itself. */
export async function acceptSeveral(node: Node, ids: string[], choices: Choices, who: string): Promise<StudyAccepted> {
  if (choices.case?.toLowerCase() === 'new') {
    throw new UsageError(
      '--case new would make a case for each series. Accept the first by itself, and give the others its SCase ID.',
    );
  }
  checkedNote(choices.note);
  const rows = [...new Set(ids.map(stackId))].map((id) => stackRow(node.store, id));
  const result: StudyAccepted = { accepted: [], left: [] };
  for (const id of rows.map((row) => String(row.id))) {
    try {
      result.accepted.push(await accept(node, id, choices, who));
    } catch (error) {
      result.left.push({ id, error: causeOf(error) });
    }
  }
  return result;
}
