import { disassemble } from '../../isa/disassemble.js';
import { CPU_MODELS, type CpuName } from '../../machine/models.js';
import { hotLoops, type Loop } from '../../profile/loops.js';
import type { LoopEstimate, Profile } from '../../profile/profile.js';
import { report, UsageError } from '../output.js';
import { complaintOf, findTool } from './tools.js';

const MAX_LOOPS = 10;
/** Two runs are compared, so that filling the pipeline cancels out. */
const [SHORT_RUN, LONG_RUN] = [100, 300];

/** Checks that llvm-mca is there and knows a core, and gives what adds its estimates to a profile. */
export function findCycleModel(cpu: string): (profile: Profile) => Profile {
  const tool = findTool('llvm-mca');
  if (!tool) throw new UsageError('--cycles needs llvm-mca on the PATH; install LLVM (Debian, Ubuntu: llvm)');
  /** The cycles, or why there are none. */
  const cyclesFor = (code: string, iterations: number): number | string => {
    const views = ['-instruction-info=0', '-resource-pressure=0'];
    const result = tool.run(['-mtriple=aarch64', `-mcpu=${cpu}`, `-iterations=${iterations}`, ...views], code);
    const cycles = result.stdout?.match(/^Total Cycles: +(\d+)/m)?.[1];
    // It goes on past an instruction that the core lacks, which would make the estimate too low.
    return cycles && !/error:|not a recognized/.test(result.stderr) ? Number(cycles) : complaintOf(result);
  };
  const trial = /^[\w.-]+$/.test(cpu) && cpu !== 'help' ? cyclesFor('add x0, x0, x1\n', 1) : 'that is no name of one';
  if (typeof trial === 'string') {
    throw new UsageError(
      `--cycles: llvm-mca has no model of a core '${cpu}' (${trial}); try neoverse-v1, neoverse-v2 or a64fx`,
    );
  }

  const estimate = ({ owner, address, iterations, body, hasCall }: Loop): LoopEstimate => {
    const facts = { function: owner.name, address, iterations, instructions: body.length };
    if (hasCall) return { ...facts, cyclesPerIteration: null, problem: 'it calls a function' };
    const code = body.map(({ word }) => `${disassemble(word ?? 0)}\n`).join('');
    const short = cyclesFor(code, SHORT_RUN);
    const long = typeof short === 'string' ? short : cyclesFor(code, LONG_RUN);
    if (typeof long === 'string') return { ...facts, cyclesPerIteration: null, problem: long };
    return { ...facts, cyclesPerIteration: (long - Number(short)) / (LONG_RUN - SHORT_RUN) };
  };
  return (profile) => {
    const vl = Object.hasOwn(CPU_MODELS, cpu) ? CPU_MODELS[cpu as CpuName].vl : profile.vl;
    if (vl !== profile.vl && profile.sve > 0) {
      report(`${cpu} has vectors of ${vl} bits, and the loops were counted at ${profile.vl}; add --cpu ${cpu}`);
    }
    return { ...profile, cycles: { cpu, loops: hotLoops(profile, MAX_LOOPS).map(estimate) } };
  };
}
