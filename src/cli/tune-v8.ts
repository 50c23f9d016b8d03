import { setFlagsFromString } from 'node:v8';

/** That of Node 20. From Node 22 on relaxed SIMD is standard, and an unknown flag would be reported on stderr. */
const TUNED_VERSION = '11.3.';

/** Only the command does this, as it owns its process. Node's own modules load slowly afterwards. */
export function tuneV8(): void {
  // It has the fused multiply-add.
  if (process.versions.v8.startsWith(TUNED_VERSION)) setFlagsFromString('--experimental-wasm-relaxed-simd');
}
