/** SME. Each rule is a pattern of mnemonics and their summary; see summaries.ts. */
export const MATRIX_SUMMARIES: readonly (readonly [string, string])[] = [
  // Modes and lengths
  ['smstart', 'enter streaming mode, turn ZA on, or both'],
  ['smstop', 'leave streaming mode, turn ZA off, or both'],
  ['rdsvl', 'read a multiple of the streaming vector length in bytes'],
  ['addsvl', 'add a multiple of the streaming vector length in bytes'],
  ['addspl', 'add a multiple of the streaming predicate length in bytes'],

  // Tiles
  [
    '{factors}mop{accumulate}',
    'outer product, the step of a matrix multiply: multiply {factors} lanes, and {accumulate} a tile of ZA',
  ],
  [
    '{factors}mop4{accumulate}',
    'outer products by quarters: multiply {factors} lanes, and {accumulate} each quarter of a tile of ZA',
  ],
  ['bmop{accumulate}', 'binary outer product: count the bits on which two lanes agree, and {accumulate} a tile of ZA'],
  ['addha', 'add a vector to every row of a tile of ZA'],
  ['addva', 'add a vector to every column of a tile of ZA'],
  ['mova', 'copy between vectors and rows or columns of ZA'],
  ['movaz', 'copy rows or columns of ZA to vectors, and clear them'],
  ['movt', 'copy to or from a part of the look-up table ZT0'],
  ['zero', 'clear tiles or rows of ZA, or the look-up table ZT0'],

  // Rows of ZA
  [
    '{factors}ml{accumulate}l',
    "widen and multiply {factors} lanes, and {accumulate} the destination: a V register's low half, or all lanes for ZA",
  ],
  ['fmlall', 'multiply FP8 values, and add the products to singles in four rows of ZA'],
  ['{signs}ml{accumulate}ll', 'widen fourfold and multiply {signs} lanes, and {accumulate} four rows of ZA'],
  [
    '{factors}vdot',
    'vertical dot product: multiply {factors} lanes from each vector of a list, and add their sum to ZA',
  ],
  ['fvdotb', 'vertical dot product of FP8 values with the lower pair of an indexed group, added to singles in ZA'],
  ['fvdott', 'vertical dot product of FP8 values with the upper pair of an indexed group, added to singles in ZA'],

  // Lists of vectors
  ['{sign}qcvt', 'narrow the {sign} lanes of a list of vectors into one vector, saturating'],
  ['sqcvtu', 'narrow the signed lanes of a list of vectors into one vector, saturating as unsigned'],
  ['{sign}qrshr', 'shift the {sign} lanes of a list of vectors right and narrow them, rounding and saturating'],
  ['sqrshru', 'shift the signed lanes of a list of vectors right and narrow them, rounding and saturating as unsigned'],
  ['{sign}unpk', 'unpack: widen all the {sign} lanes into a list of vectors'],
  ['zip', 'zip (interleave) two or four vectors into a list'],
  ['uzp', 'unzip (deinterleave) two or four vectors into a list'],
];
