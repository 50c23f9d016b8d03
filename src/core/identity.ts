/** What tells one make of core from another, beyond its features. */
export interface Identity {
  /** MIDR_EL1: the implementer, variant, part and revision. */
  readonly midr: number;
  /** CTR_EL0: the sizes of cache lines. */
  readonly cacheType: number;
  /** Names in /proc/cpuinfo that the core has the instructions for, but that QEMU leaves out of its HWCAP. */
  readonly unannounced?: readonly string[];
}

/** The implementer code that is reserved for software, with QEMU's part number, and lines of 64 bytes. */
export const SOFTWARE_CORE: Identity = { midr: 0x000f0510, cacheType: 0x8444c004 };
