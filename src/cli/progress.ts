import { SingleBar } from 'cli-progress';
import { duration } from '../common/duration.js';

export interface Bar {
  update(done: number, total: number, status?: string): void;
  stop(): void;
}

/** Shows count, rate and time left on stderr, if that is a terminal. */
function progressBar(unit: string): Bar {
  const format = `{bar} {value}/{total} ${unit}  {pace}{status}`;
  const bar = new SingleBar({
    format,
    stream: process.stderr,
    barsize: 24,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
  });
  let start: { at: number; done: number } | undefined;
  bar.start(0, 0, { pace: '', status: '' });
  return {
    update(done, total, status = '') {
      if (done > 0) start ??= { at: Date.now(), done };
      const rate = start ? (1000 * (done - start.done)) / (Date.now() - start.at) : 0;
      const pace =
        rate > 0 ? `${rate.toFixed(rate < 10 ? 1 : 0)}/s, ${duration(Math.max(0, total - done) / rate)} left  ` : '';
      bar.setTotal(total);
      bar.update(done, { pace, status });
    },
    stop: () => bar.stop(),
  };
}

export async function withBar<T>(unit: string, work: (bar: Bar) => Promise<T>): Promise<T> {
  const bar = progressBar(unit);
  try {
    return await work(bar);
  } finally {
    bar.stop();
  }
}
