import { once } from 'node:events';
import path from 'node:path';
import winston from 'winston';
import { printable } from './printable.js';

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
    filename: path.join(stateDir, 'logs', `${options.name}.log`),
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
