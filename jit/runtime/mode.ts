import type { Cpu } from '../../src/core/cpu.js';
import { IXC, UFC } from '../../src/core/float-control.js';

/**
 * The state that code is specialized for. Only the interpreter changes it, but a closure may switch SME's state or clear
 * flags, and all code may raise them.
 */
export interface Mode {
  /** The length that vectors have just now, and the one that they have in streaming mode. */
  readonly vl: number;
  readonly svl: number;
  readonly svcr: number;
  readonly fpcr: number;
  /** Which of IXC and UFC are known to be raised. */
  readonly flags: number;
}

/** The fields of a mode that some code reads, with the values that it was made for. */
export type ModeNeeds = Partial<Mode>;

export const modeOf = ({ vl, svl, svcr, fpcr, fpsr }: Cpu): Mode => ({
  vl,
  svl,
  svcr,
  fpcr,
  flags: fpsr & IXC ? fpsr & (IXC | UFC) : 0,
});

/** Code that does not count on underflow being raised also serves once it is. */
export const serves = ({ vl, svl, svcr, fpcr, flags }: ModeNeeds, mode: Mode): boolean =>
  (vl ?? mode.vl) === mode.vl &&
  (svl ?? mode.svl) === mode.svl &&
  (svcr ?? mode.svcr) === mode.svcr &&
  (fpcr ?? mode.fpcr) === mode.fpcr &&
  (flags === undefined || flags === mode.flags || (flags | UFC) === mode.flags);

/** The fields that a block's key can hold. A set of them is a mask, with a bit for each in this order. */
export const KEYED_FIELDS = ['vl', 'fpcr', 'svcr', 'svl'] as const satisfies (keyof Mode)[];

export const LENGTH_FIELD: number = 1 << KEYED_FIELDS.indexOf('vl');
export const STATE_FIELD: number = 1 << KEYED_FIELDS.indexOf('svcr');

export function fieldsIn(needs: ModeNeeds): number {
  let mask = 0;
  for (let index = 0; index < KEYED_FIELDS.length; index++)
    if (needs[KEYED_FIELDS[index]] !== undefined) mask |= 1 << index;
  return mask;
}
