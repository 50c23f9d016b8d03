/** Bits 28 to 25 of a word tell Arm's top-level classes apart. */
export const classOf = (word: number): number => (word >>> 25) & 15;

export const isSve = (word: number): boolean => classOf(word) === 0b0010;

/** Hints, barriers, system operations and moves of system registers. */
export const isSystem = (word: number): boolean => word >>> 22 === 0b1101010100;
