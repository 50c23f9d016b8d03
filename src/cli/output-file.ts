import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { fileError, UsageError } from './output.js';

function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new UsageError(`${path}: no such directory`);
    throw code === 'EEXIST' ? new UsageError(`${path}: it is not a directory`) : fileError(path, code);
  }
}

export const writeOutput = (path: string, text: string): void => writing(path, () => writeFileSync(path, text));

/** Empties a file, and returns what adds text to it. */
export function openOutput(path: string): (text: string) => void {
  const fd = writing(path, () => openSync(path, 'w'));
  return (text) => writing(path, () => writeFileSync(fd, text));
}

/** Fails before a long run if the file could not be written after it. What the file holds stays. */
export const checkWritable = (path: string): void => writing(path, () => closeSync(openSync(path, 'a')));

export const makeDirectory = (path: string): void => void writing(path, () => mkdirSync(path, { recursive: true }));
