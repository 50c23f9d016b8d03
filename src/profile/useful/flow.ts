// The instructions that ran, as a graph in which to find where a vector's value came from.

import { type Flow, isCall, isDirect } from '../../isa/classes.js';
import { decode } from '../../isa/decode.js';
import type { Instruction } from '../../isa/instruction.js';
import type { FunctionProfile, InstructionProfile, Profile } from '../profile.js';
import { type VectorUse, vectorUseOf } from './vector-use.js';

/** A search that passes more instructions than this gives up. */
const MAX_SEARCH = 3000;
/** z0 to z7 carry results. A callee leaves the others as they were, if its caller still needs them. */
const RESULT_REGISTERS = 8;

export class Step {
  readonly flow: Flow | 'none';
  /** What may have run just before it. For an instruction after a call, that is the call. */
  readonly before: Step[] = [];
  /** For a call, the returns of what it called. */
  readonly returns: Step[] = [];
  /** A bit for each vector register that it writes. */
  readonly written: number;
  /** The number of the last search that passed it. */
  seenBy = 0;

  constructor(
    readonly code: InstructionProfile,
    readonly owner: FunctionProfile,
    readonly instruction: Instruction | undefined,
    readonly use: VectorUse | undefined,
  ) {
    this.flow = instruction?.encoding.flow ?? 'none';
    this.written = use?.writes.reduce((mask, register) => mask | (1 << register), 0) ?? 0;
  }
}

/** The functions that a scalable vector may pass through: those with SVE or SME, and those next to two such in the stacks. */
export function nearVectors<Owner extends Pick<FunctionProfile, 'name' | 'sve' | 'sme'>>(
  functions: readonly Owner[],
  stacks: Profile['stacks'],
): Owner[] {
  const users = new Set(functions.filter(({ sve, sme }) => sve !== 0 || sme > 0).map(({ name }) => name));
  const neighbours = new Map<string, Set<string>>();
  const meet = (name: string, other: string): unknown =>
    users.has(other) && neighbours.set(name, (neighbours.get(name) ?? new Set()).add(other));
  for (const { name, caller } of stacks) {
    if (caller === null) continue;
    meet(name, stacks[caller].name);
    meet(stacks[caller].name, name);
  }
  const isStubOfUser = (name: string): boolean => name.endsWith('@plt') && users.has(name.slice(0, -'@plt'.length));
  return functions.filter(({ name }) => users.has(name) || isStubOfUser(name) || (neighbours.get(name)?.size ?? 0) > 1);
}

export function stepsOf({ functions: all, stacks }: Pick<Profile, 'functions' | 'stacks'>): Step[] {
  const functions = nearVectors(all, stacks);
  const uses = new Map<number, VectorUse | undefined>();
  const stepOf = (code: InstructionProfile, owner: FunctionProfile): Step => {
    const instruction = code.word === null ? undefined : decode(code.word);
    if (instruction && !uses.has(instruction.word)) uses.set(instruction.word, vectorUseOf(instruction));
    return new Step(code, owner, instruction, instruction && uses.get(instruction.word));
  };
  const stepsIn = new Map(
    functions.map((owner) => [owner, owner.blocks.flatMap(({ code }) => code.map((each) => stepOf(each, owner)))]),
  );
  const steps = [...stepsIn.values()].flat();
  const at = new Map(steps.map((step) => [step.code.address, step]));
  const exits = new Map([...stepsIn].map(([owner, own]) => [owner, own.filter(({ flow }) => flow === 'return')]));
  const entries = new Map(functions.map(({ name, address }) => [name, at.get(address)]));
  const callees = new Map<string, Set<Step | undefined>>();
  for (const { name, caller } of stacks) {
    if (caller !== null)
      callees.set(stacks[caller].name, (callees.get(stacks[caller].name) ?? new Set()).add(entries.get(name)));
  }

  for (const step of steps) {
    const { flow, instruction, code, owner } = step;
    if (flow === 'none' || flow === 'conditionalJump' || isCall(flow)) at.get(code.address + 4)?.before.push(step);
    const target = instruction && isDirect(flow) ? at.get(code.address + instruction.imm) : undefined;
    let targets = [target];
    // Where a call goes by a register or a stub, only the call stacks know what it reached.
    if (target?.owner.name.endsWith('@plt')) targets = [entries.get(target.owner.name.slice(0, -'@plt'.length))];
    else if (flow === 'indirectCall') targets = [...(callees.get(owner.name) ?? [])];
    for (const reached of targets) {
      reached?.before.push(step);
      if (reached && isCall(flow)) step.returns.push(...(exits.get(reached.owner) ?? []));
    }
  }
  return steps;
}

let searches = 0;

/** The instructions whose value of a register a step may read. Nothing, if it may come from code that is not known. */
export function writersFor(reader: Step, register: number): Step[] | undefined {
  const search = ++searches;
  const writers: Step[] = [];
  const waiting = [reader];
  let seen = 0;
  const reach = (next: Step): void => {
    if (next.seenBy === search) return;
    next.seenBy = search;
    seen++;
    (next.written & (1 << register) ? writers : waiting).push(next);
  };
  for (let step = waiting.pop(); step; step = waiting.pop()) {
    if (step.before.length === 0 || seen > MAX_SEARCH) return undefined;
    for (let index = 0; index < step.before.length; index++) {
      const earlier = step.before[index];
      const isResult =
        register < RESULT_REGISTERS && isCall(earlier.flow) && earlier.code.address === step.code.address - 4;
      if (!isResult) reach(earlier);
      else if (earlier.returns.length === 0) return undefined;
      else earlier.returns.forEach(reach);
    }
  }
  return writers;
}
