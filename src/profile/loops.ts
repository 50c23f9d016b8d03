import { isCall, isDirect } from '../isa/classes.js';
import { decode } from '../isa/decode.js';
import type { FunctionProfile, InstructionProfile, Profile } from './profile.js';
import { total } from './wording.js';

/** An innermost loop. */
export interface Loop {
  readonly owner: FunctionProfile;
  readonly address: number;
  readonly iterations: number;
  /** The instructions that ran in at least half of the iterations. */
  readonly body: readonly InstructionProfile[];
  readonly hasCall: boolean;
}

const instructionOf = ({ word }: InstructionProfile) => (word === null ? undefined : decode(word));

function loopsIn(owner: FunctionProfile): Loop[] {
  const code = owner.blocks.flatMap((block) => block.code);
  const backward = code.flatMap((each) => {
    const instruction = instructionOf(each);
    const flow = instruction?.encoding.flow ?? 'none';
    if (!instruction || !isDirect(flow) || isCall(flow) || instruction.imm > 0) return [];
    const start = each.address + instruction.imm;
    const inside = code.filter(({ address }) => start <= address && address <= each.address);
    const iterations = inside[0].address === start ? inside[0].count : 0;
    // A branch back that is seldom reached is the way out of a cold path, and no loop's end.
    if (iterations < 2 || 2 * each.count < iterations) return [];
    const body = inside.filter(({ count }) => 2 * count >= iterations);
    const flows = body.map((step) => instructionOf(step)?.encoding.flow ?? 'none');
    return flows.includes('return')
      ? []
      : [{ owner, address: start, end: each.address, iterations, body, hasCall: flows.some(isCall) }];
  });
  // Of two branches to one start, the later ends the loop.
  const whole = [...new Map(backward.map((loop) => [loop.address, loop])).values()];
  return whole.filter((outer) => !whole.some((inner) => inner.address > outer.address && inner.end <= outer.end));
}

/** Whether some instructions are at least a hundredth of all. */
export const isHot = (some: number, all: number): boolean => 100 * some >= all;

/** The innermost loops that are hot, the hottest first. */
export function hotLoops({ functions, instructions }: Profile, most: number): Loop[] {
  const weightOf = ({ body }: Loop): number => total(body.map(({ count }) => count));
  return functions
    .filter((each) => isHot(each.instructions, instructions))
    .flatMap(loopsIn)
    .filter((loop) => isHot(weightOf(loop), instructions))
    .sort((a, b) => weightOf(b) - weightOf(a))
    .slice(0, most);
}
