// Changes of SME's state.
import { ALL_LANES } from './conventions.js';
import { type Change, type Context, often, type Phase } from './phase.js';

/** A switch of streaming mode makes all predicates false, and the kernel would then do next to nothing. */
const switching = (code: string): string => `${code}; ${ALL_LANES}`;
const toggling = (bits: number): string => `mrs x9, svcr; eor x9, x9, #${bits}; msr svcr, x9`;

/** It leaves ZA on, so the products add up from call to call. */
const STREAMING_FUNCTION = `smstart; ptrue p1.b; ld1b z0.b, p1/z, [x23]
smopa za1.s, p1/m, p1/m, z0.b, z0.b; st1w za1v.s[w12, 0], p1, [x24]; smstop sm`;

const onSme = (draw: (context: Context) => Phase): Change => ({ needsSme: true, draw: (context) => [draw(context)] });

export const STREAMING_CHANGES: Readonly<Record<string, Change>> = {
  'streaming mode': onSme(() => ({ guest: switching('smstart sm') })),
  'streaming mode, back and forth': onSme((context) => often(context, switching(toggling(1)))),
  'streaming mode, for a function': onSme(({ options }) => ({
    // The interpreter takes long over a tile.
    habit: { period: Math.ceil(options.passes / 10), code: switching(STREAMING_FUNCTION) },
  })),
  'ZA, on and off': onSme((context) =>
    often(context, `${toggling(2)}; tbz x9, #1, 1f; ldr za[w12, 0], [x23]; str za[w12, 0], [x24]; 1:`),
  ),
};
