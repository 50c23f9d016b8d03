// A generated function's body, ready to be printed in either language.
import type { Step } from '../plan/footprint.js';
import type { Access, Op } from './op.js';

/** An op with the arguments that it is printed with. A `variable` has its name for its detail; `tee` assigns to one. */
export interface Expression {
  readonly op: Op;
  readonly args: readonly Expression[];
}

export type Statement =
  | { readonly kind: 'define'; readonly variable: Op; readonly value: Expression }
  | { readonly kind: 'perform'; readonly value: Expression }
  | { readonly kind: 'store'; readonly access: Access; readonly base: Expression; readonly value: Expression }
  | {
      readonly kind: 'if';
      readonly test: Expression;
      readonly body: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  /** Its variables end with it. `spares` are those that are assigned within expressions. */
  | { readonly kind: 'scope'; readonly spares: readonly Op[]; readonly body: readonly Statement[] }
  /** Runs for each piece of so many bits in a vector. `size` is how many ops the body has. */
  | { readonly kind: 'pieces'; readonly bits: number; readonly size: number; readonly body: readonly Statement[] }
  | { readonly kind: 'block' | 'loop'; readonly label: string; readonly body: readonly Statement[] }
  | { readonly kind: 'leave' | 'repeat'; readonly label: string }
  /** Says what the function returns if it next quits. */
  | { readonly kind: 'announce'; readonly code: number }
  | { readonly kind: 'quit' }
  | { readonly kind: 'comment'; readonly steps: readonly Step[] }
  | { readonly kind: 'counting'; readonly body: readonly Statement[] };

export interface AccessUse {
  readonly access: Access;
  readonly base: Expression;
  readonly isStore: boolean;
  /** How many loops of the guest it is in, and the loop over pieces that it is in. */
  readonly depth: number;
  readonly pieces: (Statement & { kind: 'pieces' }) | undefined;
}

/** Visits every load and store of the CPU's state. What is there only for a profiler counts as outside all loops. */
export function forEachStateAccess(
  body: readonly Statement[],
  visit: (use: AccessUse) => void,
  depth = 0,
  pieces?: AccessUse['pieces'],
): void {
  const search = ({ op, args }: Expression): void => {
    const isLoad = op.name === 'load' || op.name === 'fresh';
    if (isLoad && (op.detail as Access).space === 'registers')
      visit({ access: op.detail as Access, base: args[0], isStore: false, depth, pieces });
    for (let index = 0; index < args.length; index++) search(args[index]);
  };
  for (const statement of body) {
    switch (statement.kind) {
      case 'store':
        if (statement.access.space === 'registers')
          visit({ access: statement.access, base: statement.base, isStore: true, depth, pieces });
        search(statement.base);
        search(statement.value);
        break;
      case 'define':
      case 'perform':
        search(statement.value);
        break;
      case 'if':
        search(statement.test);
        forEachStateAccess(statement.body, visit, depth, pieces);
        forEachStateAccess(statement.otherwise, visit, depth, pieces);
        break;
      case 'scope':
      case 'block':
        forEachStateAccess(statement.body, visit, depth, pieces);
        break;
      case 'pieces':
        forEachStateAccess(statement.body, visit, depth, statement);
        break;
      case 'loop':
      case 'counting':
        forEachStateAccess(statement.body, visit, statement.kind === 'loop' ? depth + 1 : 0, pieces);
    }
  }
}
