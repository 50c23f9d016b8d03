// Without the prebuilt archive, each form is made on demand, and the decoder and the paster run as JavaScript.
import { describe, expect, it } from 'vitest';
import { usePrebuilt } from '../../jit/prebuilt.js';
import { GROUPS } from '../../scripts/evidence/words.js';
import { TIMEOUT } from './compare.js';
import { expectEveryEncoding } from './every-encoding.js';

usePrebuilt(() => undefined);

describe.each(Object.keys(GROUPS))('every encoding of the %s group', { timeout: TIMEOUT }, (group) => {
  it.each(['closures', 'wasm closures', 'wasm baseline'])('agrees with the interpreter as %s', (engine) => {
    expect(expectEveryEncoding(engine, GROUPS[group])).toBeGreaterThan(0);
  });
});
