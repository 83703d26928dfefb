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

/** `path` follows /api. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = { ...init.headers, 'X-Operator': encodeURIComponent(operator()) };
  const response = await fetch(`/api${path}`, { ...init, headers }).catch((error: unknown) => {
    throw init.signal?.aborted
      ? error
      : new ApiError('The node does not answer. Check that `shoulderdb serve` is running.', 0);
  });
  if (response.ok) return response;
  const failure = (await response.json().catch(() => null)) as Failure | null;
  throw new ApiError(failure?.error ?? `The node answered ${response.status}.`, response.status);
}

export const get = async <T>(path: string, signal?: AbortSignal): Promise<T> =>
  (await request(path, { signal })).json() as Promise<T>;

export async function post<T>(path: string, body: unknown = {}, signal?: AbortSignal): Promise<T> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal };
  return (await request(path, init)).json() as Promise<T>;
}
