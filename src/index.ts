export { type AssembleOptions, type Assembly, assemble } from './assembler/assemble.js';
export { AssemblyError } from './assembler/error.js';
export { type Device, MemoryLimitError, type Rights } from './core/addresses.js';
export type { Feature } from './core/features.js';
export type { MemoryAccess } from './core/memory/memory.js';
export { disassemble } from './isa/targets.js';
export { type LibraryOptions, openLibrary } from './library/open-library.js';
export { type LinuxOptions, type LinuxResult, runLinux } from './linux/run-linux.js';
export type { Address, AddressRange } from './machine/arguments.js';
export type {
  GuestFunction,
  GuestSignature,
  HostFunction,
  Signature,
  StructType,
  ValueType,
} from './machine/calls/signature.js';
export type { Program, ProgramSymbol } from './machine/load/program.js';
export { type AllocOptions, type AsyncRunOptions, Machine, type RunOptions, type Stats } from './machine/machine.js';
export type { CpuName } from './machine/models.js';
export type { EngineName, MachineOptions } from './machine/options.js';
export type { Translation } from './machine/run/hooks.js';
export { InternalError } from './machine/run/internal-error.js';
export { GuestError, type Stop, type StopReason } from './machine/run/stop.js';
export type { SystemRegister } from './machine/run/system-hooks.js';
export type { GuestMemory, Mapping } from './machine/state/guest-memory.js';
export type { Registers } from './machine/state/registers.js';
export type { Snapshot } from './machine/state/snapshot.js';
export type { ProfileFormat } from './profile/formats.js';
export { formatProfile, startProfile } from './profile/index.js';
export type { Profile, ProfileOptions } from './profile/profile.js';
export type { Profiler } from './profile/profiler.js';
