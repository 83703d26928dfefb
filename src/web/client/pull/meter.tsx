import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Progress } from '../../../app/pull/control.js';
import { duration } from '../../../common/duration.js';

const WINDOW_SECONDS = 30;

/** Images a second, of late, so that a night's wait for the peer's hours does not count. */
function useRate(received: number): number {
  const latest = useRef(received);
  latest.current = received;
  const [rate, setRate] = useState(0);
  useEffect(() => {
    let samples = [{ at: Date.now(), count: latest.current }];
    const timer = setInterval(() => {
      const now = { at: Date.now(), count: latest.current };
      samples = [...samples.slice(-WINDOW_SECONDS), now];
      setRate((1000 * (now.count - samples[0]!.count)) / (now.at - samples[0]!.at));
    }, 1000);
    return () => clearInterval(timer);
  }, []);
  return rate;
}

export function Meter({ progress }: { progress: Progress }): JSX.Element {
  const { received, expected, patientsDone, patients, waiting } = progress;
  const rate = useRate(received);
  const isMoving = rate > 0 && !waiting && received < expected;
  const words = [
    expected > 0 ? `${received} of ${expected} images` : 'Asking the PACS',
    patients > 1 && `${patientsDone} of ${patients} patients`,
    isMoving && `${rate.toFixed(rate < 10 ? 1 : 0)} images/s · ${duration((expected - received) / rate)} left`,
  ];
  return (
    <div class="pull-lines">
      <progress aria-label="Images received" max={expected || 1} value={received} />
      <span>{words.filter(Boolean).join(' · ')}</span>
      {waiting && <span class="warn">{waiting}</span>}
    </div>
  );
}
