/**
 * The functions that every module imports: `host` calls a native for some lanes, `locate` serves a miss in the TLB for
 * twice the size plus 1 for a write, `settle` works out NZCV and gives it, `zero` clears the Z registers in a mask above
 * bit 127, and `call` runs the function that a block calls. That gives 0 if it has returned, or else one of `STOPS`.
 */
export const SERVICES: readonly string[] = ['host', 'locate', 'settle', 'zero', 'call'];
