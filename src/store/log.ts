import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import winston from 'winston';
import { printable } from './printable.js';
import { tailOf } from './tail.js';

const FOLDER = 'logs';

/** The operational log. No name, birth date, IPP or tree path goes in: pass errors through `causeOf`. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

export interface LogOptions {
  /** The file's name without `.log`. */
  name: string;
  /** The lowest level that also goes to stderr. */
  stderr: 'info' | 'warn';
  maxMegabytes: number;
  maxFiles: number;
}

export function openLog(stateDir: string, options: LogOptions): Log & { close(): Promise<void> } {
  const file = new winston.transports.File({
    filename: path.join(stateDir, FOLDER, `${options.name}.log`),
    maxsize: options.maxMegabytes * 2 ** 20,
    maxFiles: options.maxFiles,
    tailable: true,
  });
  const logger = winston.createLogger({
    format: winston.format.printf(
      ({ level, message }) => `${new Date().toISOString()} ${level.padEnd(5)} ${printable(String(message))}`,
    ),
    transports: [file, new winston.transports.Stream({ stream: process.stderr, level: options.stderr })],
  });
  // A log that cannot be written must not stop images from being stored.
  logger.on('error', () => undefined);
  const writer = (level: string) => (message: string) => void (logger.writable && logger.log(level, message));
  return {
    info: writer('info'),
    warn: writer('warn'),
    error: writer('error'),
    async close() {
      const finished = once(file, 'finish', { signal: AbortSignal.timeout(2000) });
      logger.end();
      await finished.catch(() => undefined);
    },
  };
}

export interface Trouble {
  /** When it last happened. */
  at: string;
  level: 'warn' | 'error';
  message: string;
  times: number;
}

/** The warnings and errors at the end of each log, newest first, each message once. */
export async function recentTroubles(stateDir: string, count: number): Promise<Trouble[]> {
  const folder = path.join(stateDir, FOLDER);
  // With the first rotated file, as the current one may have only just begun.
  const names = (await readdir(folder).catch(() => [])).filter((name) => /^\D+1?\.log$/.test(name));
  const lines = (await Promise.all(names.map((name) => tailOf(path.join(folder, name))))).flat();
  const troubles = new Map<string, Trouble>();
  for (const line of lines.sort().reverse()) {
    const [, at, level, message] = /^(\d{4}-\S+Z) (warn|error) +(.+)$/.exec(line) ?? [];
    if (!at || !message) continue;
    const known = troubles.get(message);
    if (known) known.times++;
    else troubles.set(message, { at, level: level as Trouble['level'], message, times: 1 });
  }
  return [...troubles.values()].slice(0, count);
}
