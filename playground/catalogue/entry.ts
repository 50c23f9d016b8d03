/** One way to write an instruction, with small register numbers and constants. */
export interface Form {
  /** A branch goes to the label `target`, and any other label is `data`. */
  readonly text: string;
  /** The part of the architecture that has it, under LLVM's name. */
  readonly feature: string;
}

/** All that the page knows of one mnemonic. Its SVE forms come first, and its SME forms last. */
export interface Entry {
  readonly mnemonic: string;
  readonly summary: string;
  readonly forms: readonly Form[];
}

export const isSme = ({ feature }: Form): boolean => feature.startsWith('sme');

/** Whether it is SVE's or SME's. */
export const isScalable = ({ feature, text }: Form): boolean => /^s[vm]e/.test(feature) || /\b[zp]\d/.test(text);
