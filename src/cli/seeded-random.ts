/** A filler of bytes that gives the same ones in every run from the same seed. The generator is SplitMix64. */
export function seededRandom(seed: bigint): (bytes: Uint8Array) => void {
  const state = BigUint64Array.of(seed);
  const output = new BigUint64Array(1);
  const outputBytes = new Uint8Array(output.buffer);
  return (bytes) => {
    for (let at = 0; at < bytes.length; at += 8) {
      state[0] += 0x9e3779b97f4a7c15n;
      output[0] = (state[0] ^ (state[0] >> 30n)) * 0xbf58476d1ce4e5b9n;
      output[0] = (output[0] ^ (output[0] >> 27n)) * 0x94d049bb133111ebn;
      output[0] ^= output[0] >> 31n;
      bytes.set(outputBytes.subarray(0, Math.min(8, bytes.length - at)), at);
    }
  };
}
