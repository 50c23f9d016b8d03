import type { JitOptions } from '../../jit/dispatch/options.js';
import { alignUp, PAGE_SIZE } from '../core/addresses.js';
import { DEFAULT_MEMORY_LIMIT, MAX_MEMORY_LIMIT } from '../core/arena.js';
import { DEFAULT_SVL } from '../core/cpu.js';
import type { Feature } from '../core/features.js';
import type { Identity } from '../core/identity.js';
import { MAX_VL, STREAMING_LENGTHS } from '../core/layout.js';
import { checkChoice, checkFunction, checkInteger, checkOptions, mustBe } from './arguments.js';
import { CPU_MODELS, type CpuName, chooseFeatures, type FeatureChoice } from './models.js';

export const ENGINE_NAMES = ['auto', 'jit', 'interp', 'check'] as const;

/** `auto` makes regions of hot code, `jit` of all code, and `check` compares generated code with `interp` as it goes. */
export type EngineName = (typeof ENGINE_NAMES)[number];

export interface MachineOptions {
  /** The vector length in bits: a multiple of 128 up to 2048. By default it is the CPU's, which is 512 for `max`. */
  readonly vl?: number;
  /** SME's streaming vector length in bits: a power of two from 128 to 2048. By default it is the CPU's, which is 256 for `max`. */
  readonly svl?: number;
  /** A core: its features, identity and vector lengths. By default `max`, which has every instruction. */
  readonly cpu?: CpuName;
  /** Changes to the CPU's features, such as `['-sve2p1']`, or a whole list, such as `['sve', 'lse']`. */
  readonly features?: readonly FeatureChoice[];
  /** By default `auto`. */
  readonly engine?: EngineName;
  /** Whether vector code may run as WebAssembly, where the host has it. By default it may. */
  readonly wasm?: boolean;
  /** How many bytes may be mapped at once: 1 GiB by default, and at most 3.5 GiB. Untouched pages cost nothing. */
  readonly memoryLimit?: number;
  /** Keep the guest in a SharedArrayBuffer, which spares V8 a full collection. Some Web APIs refuse arrays on one. */
  readonly sharedBuffer?: boolean;
  /** The size of the stack that calls into the guest run on: 1 MiB by default. */
  readonly stackSize?: number;
  /** What CNTVCT_EL0 counts: nanoseconds of the `host`, as by default, or `instructions`, which a snapshot takes back. */
  readonly clock?: 'host' | 'instructions';
  /** Stop at a bad MOVPRFX pair. By default it runs, with a warning. */
  readonly strict?: boolean;
  /** Takes the warnings that would go to `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /** @internal For the project's own tests and tools. */
  readonly jit?: Partial<JitOptions>;
}

export interface Settings extends Required<Omit<MachineOptions, 'cpu' | 'features'>> {
  readonly features: ReadonlySet<Feature>;
  readonly identity: Identity;
}

const OPTION_NAMES = [
  'vl',
  'cpu',
  'svl',
  'features',
  'engine',
  'wasm',
  'memoryLimit',
  'sharedBuffer',
  'stackSize',
  'clock',
  'strict',
  'onWarning',
];

function checkVectorLength(vl: unknown): number {
  if (typeof vl === 'number' && vl % 128 === 0 && vl >= 128 && vl <= MAX_VL) return vl;
  throw mustBe('vl is in bits, and', `a multiple of 128 up to ${MAX_VL}`, vl);
}

function checkStreamingLength(svl: unknown): number {
  if (typeof svl === 'number' && STREAMING_LENGTHS.includes(svl)) return svl;
  throw mustBe('svl is in bits, and', `a power of two from 128 to ${MAX_VL}`, svl);
}

const checkSize = (what: string, size: unknown): number =>
  Math.max(alignUp(checkInteger(what, size, MAX_MEMORY_LIMIT)), PAGE_SIZE);

export function settle(options: MachineOptions): Settings {
  checkOptions("a Machine's options", options, options?.jit ? [...OPTION_NAMES, 'jit'] : OPTION_NAMES);
  const { cpu = 'max', features = [], engine = 'auto', wasm = true, sharedBuffer = false, strict = false } = options;
  for (const [name, value] of Object.entries({ wasm, sharedBuffer, strict }))
    if (typeof value !== 'boolean') throw mustBe(name, 'true or false', value);
  const model = CPU_MODELS[checkChoice('cpu', cpu, Object.keys(CPU_MODELS) as CpuName[])];
  const memoryLimit = checkSize('memoryLimit', options.memoryLimit ?? DEFAULT_MEMORY_LIMIT);
  return {
    vl: checkVectorLength(options.vl ?? model.vl),
    svl: checkStreamingLength(options.svl ?? model.svl ?? DEFAULT_SVL),
    features: chooseFeatures(model, features),
    identity: model,
    engine: checkChoice('engine', engine, ENGINE_NAMES),
    wasm,
    memoryLimit,
    sharedBuffer,
    stackSize: checkSize('stackSize', options.stackSize ?? Math.min(2 ** 20, memoryLimit / 4)),
    clock: checkChoice('clock', options.clock ?? 'host', ['host', 'instructions']),
    strict,
    jit: options.jit ?? {},
    onWarning: checkFunction('onWarning', options.onWarning ?? ((message) => console.warn(`svejit: ${message}`))),
  };
}
