// This file never opens the prebuilt forms, so each is made on demand.
import { describe, expect, it } from 'vitest';
import { TIMEOUT } from './compare.js';
import { expectEveryEncoding } from './every-encoding.js';
import { GROUPS } from './words.js';

describe.each(Object.keys(GROUPS))('every encoding of the %s group', { timeout: TIMEOUT }, (group) => {
  it.each(['closures', 'wasm closures', 'wasm baseline'])('agrees with the interpreter as %s', (engine) => {
    expect(expectEveryEncoding(engine, GROUPS[group])).toBeGreaterThan(0);
  });
});
