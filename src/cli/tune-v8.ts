import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { nodeBinding } from '../linux/node/binding.js';

const FLAGS = [
  // It has the fused multiply-add. From Node 22 on it is standard.
  '--experimental-wasm-relaxed-simd',
  // Loops that gain by it are unrolled already.
  '--no-wasm-loop-unrolling',
  // What is decoded stays alive, so few and large collections are cheapest.
  '--semi-space-growth-factor=16',
  // The other threads are busy, or have a low priority, so the guest would wait for them.
  '--no-parallel-scavenge',
  // The decoder and the translator soon fall idle, and are not worth a long compilation.
  '--max-inlined-bytecode-size-cumulative=300',
  // A region that loses its optimized code can stay for good in the slower code that V8 made to replace its loop.
  '--no-use-osr',
];

const WASM_FLAGS = [
  // JavaScript only gets code ready, and most of it is done before optimizing it would pay.
  '--interrupt-budget=200000',
  // Most forms of a pack never run, and the rest are checked again as they are compiled.
  '--wasm-lazy-validation',
  // The depth of calls is bounded, and all code returns to JavaScript every few milliseconds.
  '--no-wasm-stack-checks',
  // Optimizing a function is repaid twenty times later than V8 assumes, and a test suite leaves no core spare for it.
  '--wasm-tiering-budget=40000000',
];

/** That of Node 20. Other versions lack some of the flags, and would say so on stderr. */
const TUNED_VERSION = '11.3.';

/** Node has four threads for compiling. With this much less priority, together they weigh less than the guest's. */
const BACKGROUND_NICENESS = 7;

function favourMainThread(): void {
  try {
    const priority = Math.min(getPriority() + BACKGROUND_NICENESS, 19);
    for (const thread of readdirSync('/proc/self/task').map(Number))
      if (thread !== process.pid) setPriority(thread, priority);
  } catch {
    // Only Linux lists its threads.
  }
}

/** Only the command does this, as it owns its process. Node's own modules load slowly afterwards. */
export function tuneV8(usesWasm: boolean): void {
  favourMainThread();
  if (!process.versions.v8.startsWith(TUNED_VERSION)) return;
  const setFlags =
    nodeBinding<typeof import('node:v8')>('v8')?.setFlagsFromString ?? require('node:v8').setFlagsFromString;
  setFlags([...FLAGS, ...(usesWasm ? WASM_FLAGS : [])].join(' '));
}
