import path from 'node:path';
import { acceptStack, discardStack } from '../pipeline/review.js';
import { ctFolderName } from '../scase/names.js';
import type { Choices } from '../scase/types.js';
import { UsageError } from './errors.js';
import type { Node } from './node.js';

export type { Choices };

export interface Accepted {
  id: string;
  filed: { case: string; label: string; path: string }[];
}

function stackId(id: string): number {
  if (/^\d{1,15}$/.test(id)) return Number(id);
  throw new UsageError(`${id} is not a series ID. \`shoulderdb review list\` shows them.`);
}

export async function accept(node: Node, id: string, choices: Choices, who: string): Promise<Accepted> {
  const targets = await acceptStack(node, stackId(id), choices, who);
  const filed = targets.map(({ scase, label }) => ({
    case: scase.id,
    label,
    path: path.join(node.config.dataDir, scase.path, ctFolderName(scase, label)),
  }));
  return { id, filed };
}

export async function discard(node: Node, id: string, who: string): Promise<{ id: string; discarded: number }> {
  return { id, discarded: (await discardStack(node, stackId(id), who)).slices };
}
