import { type Lengths, lengthsOf } from '../../core/cpu.js';
import { MAX_VL, STREAMING_LENGTHS } from '../../core/layout.js';
import { setLengths } from '../../machine/state/saved-registers.js';
import { bytesOf } from '../byte-string.js';
import { fail } from '../errno.js';
import type { Process } from '../process.js';
import { MAX_SIGNAL } from '../signals/numbers.js';

export const PR = {
  SET_PDEATHSIG: 1,
  GET_PDEATHSIG: 2,
  GET_DUMPABLE: 3,
  SET_DUMPABLE: 4,
  SET_NAME: 15,
  GET_NAME: 16,
  SET_TIMERSLACK: 29,
  GET_TIMERSLACK: 30,
  SET_THP_DISABLE: 41,
  GET_THP_DISABLE: 42,
  SET_CHILD_SUBREAPER: 36,
  GET_CHILD_SUBREAPER: 37,
  SVE_SET_VL: 50,
  SVE_GET_VL: 51,
  SET_TAGGED_ADDR_CTRL: 55,
  GET_TAGGED_ADDR_CTRL: 56,
  SME_SET_VL: 63,
  SME_GET_VL: 64,
} as const;
const VL_INHERIT = 1 << 17;
const SET_VL_ONEXEC = 1 << 18;
const LARGEST_VL_REQUEST = 8192;
const NAME_BYTES = 16;
const USUAL_TIMER_SLACK = 50_000;
/** Options that Linux has on such a CPU, and svejit lacks. */
const MISSING_OPTIONS = [7, 8, 13, 14, 21, 22, 24, 27, 28, 31, 32, 33, 34, 35, 38, 40, 47, 52, 53, 57, 58, 62];

const FEATURE_OF = { nvl: 'sve', svl: 'sme' } as const;

function getLength({ cpu, threads }: Process, which: keyof Lengths): number {
  if (!cpu.features.has(FEATURE_OF[which])) fail('EINVAL');
  return cpu[which] / 8 + (threads.current.lengthsOnExec[which]?.isInherited ? VL_INHERIT : 0);
}

/** Linux picks the longest supported length that is no longer than the one asked for, or else the shortest. */
function setLength({ cpu, command, threads }: Process, which: keyof Lengths, request: number): number {
  const bytes = request & 0xffff;
  const isValid = cpu.features.has(FEATURE_OF[which]) && request - bytes === (request & (VL_INHERIT | SET_VL_ONEXEC));
  if (!isValid || bytes === 0 || bytes % 16 !== 0 || bytes > LARGEST_VL_REQUEST) fail('EINVAL');
  const supported = which === 'nvl' ? command.vectorLengths : (command.streamingLengths ?? STREAMING_LENGTHS);
  const length = supported?.findLast((each, index) => index === 0 || each <= 8 * bytes) ?? Math.min(8 * bytes, MAX_VL);
  const onExec = request > bytes ? { length, isInherited: (request & VL_INHERIT) !== 0 } : undefined;
  threads.current.lengthsOnExec = { ...threads.current.lengthsOnExec, [which]: onExec };
  if (!(request & SET_VL_ONEXEC)) setLengths(cpu, { ...lengthsOf(cpu), [which]: length });
  return length / 8 + (request & VL_INHERIT);
}

export function processControl(process: Process, option: number, argument: number): number {
  const { threads, user } = process;
  switch (option) {
    case PR.SVE_GET_VL:
      return getLength(process, 'nvl');
    case PR.SME_GET_VL:
      return getLength(process, 'svl');
    case PR.SVE_SET_VL:
      return setLength(process, 'nvl', argument);
    case PR.SME_SET_VL:
      return setLength(process, 'svl', argument);
    case PR.SET_PDEATHSIG:
      process.orphanSignal = argument <= MAX_SIGNAL ? argument : fail('EINVAL');
      return 0;
    case PR.GET_PDEATHSIG:
      return user.put(argument, [4, process.orphanSignal]);
    case PR.SET_CHILD_SUBREAPER:
      process.adoptsOrphans = argument !== 0;
      return 0;
    case PR.GET_CHILD_SUBREAPER:
      return user.put(argument, [4, Number(process.adoptsOrphans)]);
    // No core is ever dumped.
    case PR.GET_DUMPABLE:
      return process.controls.get(PR.SET_DUMPABLE) ?? 1;
    case PR.GET_THP_DISABLE:
      return process.controls.get(PR.SET_THP_DISABLE) ?? 0;
    case PR.SET_DUMPABLE:
    case PR.SET_THP_DISABLE:
      process.controls.set(option, argument <= 1 ? argument : fail('EINVAL'));
      return 0;
    case PR.SET_TIMERSLACK:
      threads.current.attributes = { ...threads.current.attributes, timerSlack: Math.min(argument, 2 ** 52) };
      return 0;
    case PR.GET_TIMERSLACK:
      return threads.current.attributes.timerSlack || USUAL_TIMER_SLACK;
    case PR.SET_NAME:
      threads.current.name = user.string(argument);
      return 0;
    case PR.GET_NAME:
      user.write(argument, bytesOf(threads.current.name.slice(0, NAME_BYTES - 1).padEnd(NAME_BYTES, '\0')));
      return 0;
    // System calls always take tagged pointers.
    case PR.SET_TAGGED_ADDR_CTRL:
      if (argument > 1) fail('EINVAL');
      threads.current.attributes = { ...threads.current.attributes, allowsTags: argument === 1 };
      return 0;
    case PR.GET_TAGGED_ADDR_CTRL:
      return Number(threads.current.attributes.allowsTags ?? false);
    default:
      return MISSING_OPTIONS.includes(option) ? process.refuse(`prctl option ${option}`, 'EINVAL') : fail('EINVAL');
  }
}
