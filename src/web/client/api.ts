import type { Failure } from '../contract.js';
import { operator } from './operator.js';

class ApiError extends Error {
  constructor(
    message: string,
    /** 0 where the node did not answer. */
    readonly status: number,
  ) {
    super(message);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function failureIn(status: number, body = ''): string {
  if (status === 0) return 'The node does not answer. Check the network, or ask whoever runs the node.';
  try {
    return (JSON.parse(body) as Failure).error;
  } catch {
    return `The node answered ${status}.`;
  }
}

/** `path` follows /api. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = { ...init.headers, 'X-Operator': encodeURIComponent(operator()) };
  const response = await fetch(`/api${path}`, { ...init, headers }).catch((error: unknown) => {
    throw init.signal?.aborted ? error : new ApiError(failureIn(0), 0);
  });
  if (response.ok) return response;
  throw new ApiError(failureIn(response.status, await response.text().catch(() => '')), response.status);
}

export const get = async <T>(path: string, signal?: AbortSignal): Promise<T> =>
  (await request(path, { signal })).json() as Promise<T>;

export async function post<T>(path: string, body: unknown = {}, signal?: AbortSignal): Promise<T> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal };
  return (await request(path, init)).json() as Promise<T>;
}
