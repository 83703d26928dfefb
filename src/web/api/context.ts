import type { Context } from 'hono';
import type { z } from 'zod';
import { UsageError } from '../../app/errors.js';
import type { Node } from '../../app/node.js';
import { MAX_NAME_LENGTH, plainName } from '../../app/serve/access.js';
import type { Desk } from '../../app/serve/desk.js';

export interface Env {
  /** `person` holds the personal link that the request came with. */
  Variables: { node: Node; desk: Desk; person: string | null };
}

/** Who decides, for the audit log. With the node's own token, the name is the operator's own word. */
export function operatorOf(context: Context<Env>): string {
  if (context.var.person) return `${context.var.person} (link)`;
  let name = context.req.header('X-Operator') ?? '';
  try {
    name = decodeURIComponent(name);
  } catch {
    // A script may send the name as it is.
  }
  if (!plainName(name)) {
    throw new UsageError(`Give your name, of up to ${MAX_NAME_LENGTH} characters, in the X-Operator header.`);
  }
  return `${plainName(name)} (web)`;
}

/** An empty body reads as `{}`. */
export async function bodyOf<T>(context: Context<Env>, schema: z.ZodType<T>): Promise<T> {
  const text = await context.req.text();
  let json: unknown;
  try {
    json = JSON.parse(text || '{}');
  } catch {
    throw new UsageError('The request is not JSON.');
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return data;
  throw new UsageError(
    error.issues.map(({ path, message }) => `${path.join('.') || 'The request'}: ${message}.`).join(' '),
  );
}

/** The headers of a file that the browser saves. */
export const download = (name: string, type: string): Record<string, string> => ({
  'Content-Type': type,
  'Content-Disposition': `attachment; filename="${name}"`,
});
