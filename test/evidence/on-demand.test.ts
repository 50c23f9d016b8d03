// This file never opens the prebuilt forms, so each is made on demand, as in a browser.
import { describe, expect, it } from 'vitest';
import { TIMEOUT } from './compare.js';
import { expectEveryEncoding } from './every-encoding.js';
import { formsGivenIn } from './prebuilt.js';
import { GROUPS } from './words.js';

describe.each(Object.keys(GROUPS))('every encoding of the %s group', { timeout: TIMEOUT }, (group) => {
  it.each(['closures', 'wasm closures', 'wasm batches'])('agrees with the interpreter as %s', (engine) => {
    const { prebuilt, onDemand } = formsGivenIn(() => expectEveryEncoding(engine, GROUPS[group]));
    expect([prebuilt, onDemand > 0]).toEqual([0, true]);
  });
});
