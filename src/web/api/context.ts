import type { Context } from 'hono';
import type { z } from 'zod';
import { UsageError } from '../../app/errors.js';
import type { Node } from '../../app/node.js';

export interface Env {
  Variables: { node: Node };
}

const MAX_NAME_LENGTH = 64;

/** Who decides, for the audit log. The token admits; the name is the operator's own word. */
export function operatorOf(context: Context<Env>): string {
  let name = context.req.header('X-Operator') ?? '';
  try {
    name = decodeURIComponent(name);
  } catch {
    // A script may send the name as it is.
  }
  name = name.replace(/[\s\p{C}]+/gu, ' ').trim();
  if (!name || name.length > MAX_NAME_LENGTH) {
    throw new UsageError(`Give your name, of up to ${MAX_NAME_LENGTH} characters, in the X-Operator header.`);
  }
  return `${name} (web)`;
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
