// Assembly files as the command reads them: with includes from the disk, and `.S` through the C preprocessor.
import { statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { FindFile, IncludedFile } from '../assembler/includes.js';
import { encodingOf, sourceText } from '../assembler/source.js';
import type { ReadOptions } from '../assembler/statements.js';
import { loadModule } from '../linux/node/load-module.js';
import { readInput } from './input.js';
import { printError, UsageError } from './output.js';

export interface SourceFlags {
  /** More folders to look for includes in. */
  readonly include?: readonly string[];
  /** Each is `NAME` or `NAME=VALUE`, for the C preprocessor. */
  readonly define?: readonly string[];
}

export interface AssemblyFile extends ReadOptions {
  readonly text: string;
}

const ARCHITECTURE = '-march=armv8.2-a+sve2';
/** What sources most often test for, which a compiler for the host does not define. */
const TARGET_MACROS = ['__aarch64__', '__AARCH64EL__', '__ELF__', '__linux__', '__LP64__', '__ARM_NEON'];
const SVE_MACROS = ['__ARM_FEATURE_SVE', '__ARM_FEATURE_SVE2'];
/** The first of these that is installed is used. */
const PREPROCESSORS = [
  ['aarch64-linux-gnu-gcc', '-E', ARCHITECTURE],
  ['clang', '-E', '--target=aarch64-linux-gnu', ARCHITECTURE],
  ['cc', '-E', '-undef', ...[...TARGET_MACROS, ...SVE_MACROS, '__ASSEMBLER__'].map((name) => `-D${name}=1`)],
];
const MAX_OUTPUT_BYTES = 256 << 20;

const wordsOf = (setting = ''): string[] => setting.split(/\s+/).filter(Boolean);

/** The preprocessor's output, or nothing if none is installed. */
function preprocess(path: string, { include = [], define = [] }: SourceFlags): string | undefined {
  const { spawnSync } = loadModule<typeof import('node:child_process')>('node:child_process');
  const chosen = wordsOf(process.env.CPP);
  const flags = [
    ...wordsOf(process.env.CPPFLAGS),
    ...include.map((folder) => `-I${folder}`),
    ...define.map((setting) => `-D${setting}`),
    ...['-x', 'assembler-with-cpp', /^[-@]/.test(path) ? `./${path}` : path],
  ];
  for (const [command, ...own] of chosen.length > 0 ? [chosen] : PREPROCESSORS) {
    const { error, status, stdout, stderr } = spawnSync(command, [...own, ...flags], {
      stdio: ['ignore', 'pipe', 'pipe'],
      maxBuffer: MAX_OUTPUT_BYTES,
    });
    const code = (error as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ENOENT' && chosen.length === 0) continue;
    if (error) throw new UsageError(`${path}: the C preprocessor ${command} could not be run (${code})`);
    printError(stderr.toString().replace(/[^\P{Cc}\n\t]/gu, '?'));
    if (status !== 0) throw new UsageError(`${path}: the C preprocessor ${command} failed; CPPFLAGS gives it options`);
    return sourceText(stdout);
  }
  return undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Looks in the working folder and then the given ones, as GNU does, and last beside the file that includes it. */
function findOnDisk(folders: readonly string[]): FindFile {
  const read = new Map<string, IncludedFile>();
  return (name, from = '.') => {
    const paths = isAbsolute(name) ? [name] : ['.', ...folders, dirname(from)].map((folder) => join(folder, name));
    const path = paths.find(isFile);
    if (path === undefined) return undefined;
    if (!read.has(path)) read.set(path, { name: path, contents: readInput(path) });
    return read.get(path);
  };
}

/** Reads a file, or with no path, standard input. */
export function readAssemblyFile(path: string | undefined, flags: SourceFlags = {}): AssemblyFile {
  const bytes = readInput(path);
  const isForPreprocessor = path !== undefined && /\.(S|sx)$/.test(path) && encodingOf(bytes) === 'utf-8';
  const preprocessed = isForPreprocessor ? preprocess(path, flags) : undefined;
  const text = preprocessed ?? sourceText(bytes);
  if (preprocessed === undefined) {
    const hasDirectives = /^[ \t]*#[ \t]*(include|define|if|ifn?def)\b/m.test(text);
    if (isForPreprocessor && (hasDirectives || flags.define)) {
      throw new UsageError(`${path}: it needs a C preprocessor; install GCC or Clang, or name one in CPP`);
    }
    if (flags.define) throw new UsageError('-D is for the C preprocessor, which reads only files that end in .S');
  }
  return { text, file: path, hasLineMarks: preprocessed !== undefined, findFile: findOnDisk(flags.include ?? []) };
}
