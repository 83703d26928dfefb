import fc from 'fast-check';
import { expect, onTestFinished, vi } from 'vitest';

const RUNS = Number(process.env.FUZZ_RUNS ?? 500);
const SEED = Number(process.env.FUZZ_SEED ?? 1);
/** Inputs are a few kilobytes, so anything near this was sized by a length that the input merely claims. */
const MAX_ALLOCATION = 4 * 2 ** 20;
const EDGES = [0, 1, 2, 0x7f, 0xff, 0x7fff, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff];

const anywhere = fc.noBias(fc.nat(2 ** 20));
const edit = fc.record({ kind: fc.noBias(fc.nat(7)), place: anywhere, value: anywhere });

function edited(bytes: Buffer, { kind, place, value }: { kind: number; place: number; value: number }) {
  const at = place % (bytes.length + 1);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  const over = (patch: Buffer) => [before, patch, after.subarray(patch.length)];
  const edge = () => Buffer.from(Uint32Array.of(EDGES[value % EDGES.length]).buffer);
  const piece = bytes.subarray(value % (bytes.length + 1)).subarray(0, 1 + (value % 61));
  const edits = [
    () => over(Buffer.of((after[0] ?? 0) ^ (1 << (value % 8)))),
    () => over(Buffer.of(value & 0xff)),
    () => over(edge()),
    () => over(edge().swap32()),
    () => over(piece),
    () => [before],
    () => [before, after.subarray(1 + (value % 16))],
    () => [before, ...Array(1 + (value % 70)).fill(piece), after],
  ];
  return Buffer.concat(edits[kind]());
}

/** Records the largest buffer asked for, until the test ends. Spies would keep every call. */
function watchAllocations() {
  const seen = { largest: 0 };
  for (const name of ['alloc', 'allocUnsafe', 'allocUnsafeSlow'] as const) {
    const original: (...args: any[]) => any = Buffer[name];
    Buffer[name] = (size: number, ...rest: unknown[]) => {
      seen.largest = Math.max(seen.largest, size);
      return original(size, ...rest);
    };
    onTestFinished(() => void (Buffer[name] = original));
  }
  return seen;
}

/** Feeds `parse` the valid samples, then mutations of them. It may throw `documented` only; without one, nothing. */
export async function fuzz(samples: Buffer[], parse: (bytes: Buffer) => unknown, documented?: new () => Error) {
  for (const sample of samples) await parse(sample);
  const seen = watchAllocations();
  let refused = 0;
  const property = fc.asyncProperty(
    fc.noBias(fc.nat(samples.length - 1)),
    fc.array(edit, { minLength: 1, maxLength: 4 }),
    async (sample, edits) => {
      seen.largest = 0;
      try {
        await parse(edits.reduce(edited, samples[sample]));
      } catch (error) {
        if (!documented || !(error instanceof documented)) throw error;
        refused++;
      }
      expect(seen.largest).toBeLessThan(MAX_ALLOCATION);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
  // The mutations must reach both outcomes, or they prove little.
  if (documented) expect([refused > 0, refused < RUNS]).toEqual([true, true]);
}

vi.setConfig({ testTimeout: Math.max(120_000, RUNS * 50) });
