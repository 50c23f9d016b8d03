import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { harness } from './support.js';

describe('the code cache', () => {
  const LOOPS = 60;
  const program = Array.from(
    { length: LOOPS },
    (_, n) => `mov w0, #400; 1: add x1, x1, #${n + 1}; subs w0, w0, #1; b.ne 1b`,
  ).join('\n');
  const total = BigInt((400 * LOOPS * (LOOPS + 1)) / 2);

  it.each(['auto', 'jit'] as const)('runs right past its bound in %s, by translating again', (engine) => {
    const [roomy, cramped] = [undefined, 4000].map((cacheBytes) => {
      const { machine, run, sources } = harness(
        program,
        { engine },
        { cacheBytes, threshold: engine === 'auto' ? 200 : 0 },
      );
      for (let call = 0; call < 3; call++) run();
      expect(machine.cpu.x[1]).toBe(3n * total);
      return sources.length;
    });
    expect(cramped).toBeGreaterThan(roomy);
  });

  it('holds memory in proportion to the source that its bound counts', () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const liveBytes = () => {
      collect();
      return process.memoryUsage().heapUsed;
    };
    const code = Array.from({ length: 1000 }, (_, n) => `mul z${n % 32}.b, z${(n + 5) % 32}.b, z${(n + 9) % 32}.b`);
    const warmUp = harness(code.join('\n'), { engine: 'jit', vl: 128 });
    warmUp.run();
    const { run, sources } = harness(code.join('\n'), { engine: 'jit', vl: 128 });
    const before = liveBytes();
    run();
    const grown = liveBytes() - before;
    expect(grown).toBeLessThan(8 * sources.join('').length);
  });
});
