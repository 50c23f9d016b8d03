// The dynamic loader takes a file for one that it has loaded if either its name or its inode is the same. A library that
// is built again mostly has both, and a new one may get the inode of one that has been deleted.
import { DT, DynamicTables } from '../elf/dynamic-tables.js';
import { type ElfFile, PT } from '../elf/file.js';
import type { Origin } from '../elf/symbol-table.js';
import { type ByteString, byteStringOf, encodeUtf8 } from '../linux/byte-string.js';
import { attempt } from '../linux/errno.js';
import { readFile, readStart } from '../linux/files/paths.js';
import { type FileSystem, type HostFile, kindOf, O, S } from '../linux/host.js';

export function areSame(first: Uint8Array, second: Uint8Array): boolean {
  let at = first.length === second.length ? 0 : Infinity;
  while (at < first.length && first[at] === second[at]) at++;
  return at === first.length;
}

export const isElf = (bytes: Uint8Array): boolean => byteStringOf(bytes.subarray(0, 4)) === '\x7fELF';

/** Makes a file system show the loader each version of an ELF file as a file of its own. */
export class RebuiltFiles {
  /** What each inode has held, in order. */
  private readonly versions = new Map<string, Uint8Array[]>();
  private readonly paths = new Set<ByteString>();
  private spellings = 0;

  constructor(files: FileSystem) {
    const open = files.open.bind(files);
    files.open = (path, flags, mode) => {
      const file = open(path, flags, mode);
      if ((flags & (O.ACCMODE | O.PATH)) === O.RDONLY) attempt(() => this.look(path, file));
      return file;
    };
  }

  /** A spelling of an absolute path that the loader has not met, and that leads to the same folder. */
  spell(path: ByteString): ByteString {
    if (!this.paths.has(path)) return path;
    const detour = Array.from((++this.spellings).toString(2), (digit) => (digit === '1' ? './' : '/')).join('');
    return path.replace(/[^/]*$/, (name) => detour + name);
  }

  private look(path: ByteString, file: HostFile): void {
    const status = file.status();
    if (kindOf(status) !== S.REGULAR || !isElf(readStart(file, 4))) return;
    const [key, bytes] = [`${status.dev}:${status.ino}`, readStart(file)];
    const versions = this.versions.get(key) ?? [];
    const known = versions.findIndex((version) => areSame(version, bytes));
    const version = known < 0 ? versions.push(bytes) - 1 : known;
    this.versions.set(key, versions);
    this.paths.add(path);
    if (version === 0) return;
    const statusNow = file.status.bind(file);
    file.status = () => ({ ...statusNow(), ino: BigInt.asUintN(64, status.ino + (BigInt(version) << 48n)) });
  }
}

function namesNeededBy(file: ElfFile): string[] {
  const segment = file.segments.find(({ type }) => type === PT.DYNAMIC);
  const table = segment && file.segmentData(segment);
  const entries = table?.entries(16, (at) => [table.u64(at), table.u64(at + 8)]) ?? [];
  return entries.flatMap(([tag, at]) => (tag === DT.NEEDED ? new DynamicTables(file).table(DT.STRTAB).string(at) : []));
}

/** The loader goes by name alone for the libraries that another needs. This finds one whose file has changed since. */
export function changedDependency(file: ElfFile, loaded: readonly Origin[], files: FileSystem): string | undefined {
  const names = new Set(namesNeededBy(file));
  for (const name of names) {
    const origin = loaded.find(
      ({ path, file }) => `/${path}`.endsWith(`/${name}`) || new DynamicTables(file).name === name,
    );
    if (!origin?.path) continue;
    const bytes = attempt(() => readFile(files, encodeUtf8(origin.path as string)));
    if (bytes && !areSame(bytes, origin.file.bytes)) return origin.path;
    for (const further of namesNeededBy(origin.file)) names.add(further);
  }
  return undefined;
}
