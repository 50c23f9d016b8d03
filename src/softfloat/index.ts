// Exact floating point on bit patterns, under FPCR's modes and with FPSR's flags.
export * from './arithmetic.js';
export * from './compare.js';
export * from './exact.js';
export * from './formats.js';
export * from './round.js';
export * from './unpack.js';
