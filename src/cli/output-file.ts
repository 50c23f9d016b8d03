import {
  accessSync,
  chmodSync,
  constants,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { orNothing } from './or-nothing.js';
import { fileError, UsageError } from './output.js';

function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new UsageError(`${path}: no such directory`);
    if (code === 'EFBIG') throw new UsageError(`${path}: it would pass the limit on the size of a file`);
    throw code === 'EEXIST' ? new UsageError(`${path}: it is not a directory`) : fileError(path, code);
  }
}

/** The file that a name leads to, if it is one to replace. A device, a pipe or one of svejit's streams is written to. */
function replaceable(path: string): { target: string; old: Stats | undefined } | undefined {
  const old = statSync(path, { throwIfNoEntry: false });
  if (old)
    return old.isFile() && !/^\/(dev|proc)\//.test(resolve(path)) ? { target: realpathSync(path), old } : undefined;
  const link = orNothing(() => readlinkSync(path));
  return link === undefined ? { target: path, old } : replaceable(resolve(dirname(path), link));
}

/** Writes all of a text, or leaves the file as it was. */
export const writeOutput = (path: string, text: string): void =>
  writing(path, () => {
    const { target, old } = replaceable(path) ?? {};
    if (target === undefined) return writeFileSync(path, text);
    const draft = join(dirname(target), `.svejit-${process.pid}-${Math.random().toString(36).slice(2)}`);
    try {
      writeFileSync(draft, text, { flag: 'wx' });
      if (old) chmodSync(draft, old.mode);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });

/** Empties a file, and returns what adds text to it. */
export function openOutput(path: string): (text: string) => void {
  const fd = writing(path, () => openSync(path, 'w'));
  return (text) => writing(path, () => writeFileSync(fd, text));
}

function identityOf(path: string): string | undefined {
  const status = orNothing(() => statSync(path, { bigint: true }));
  return status?.isFile() ? `${status.dev} ${status.ino}` : undefined;
}

export function refuseOverwriting(output: string, inputs: readonly string[]): void {
  const identity = identityOf(output);
  if (identity && inputs.some((input) => identityOf(input) === identity))
    throw new UsageError(`${output}: it is an input of this run, so it is not overwritten`);
}

/** Fails before a long run if some files could not be written after it, or would replace an input or each other. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const targets = new Set<string>();
  for (const path of outputs) {
    refuseOverwriting(path, inputs);
    const file = writing(path, () => replaceable(path));
    if (!file && statSync(path).isDirectory()) throw fileError(path, 'EISDIR');
    if (!file || file.old) writing(path, () => accessSync(path, constants.W_OK));
    if (!file) continue;
    writing(path, () => accessSync(dirname(file.target), constants.W_OK));
    if (targets.has(resolve(file.target))) throw new UsageError(`${path}: two outputs cannot go to one file`);
    targets.add(resolve(file.target));
  }
}

export const makeDirectory = (path: string): void => void writing(path, () => mkdirSync(path, { recursive: true }));
