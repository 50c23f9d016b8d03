// What svejit was started with, told apart from what Node has opened for itself.
import * as fs from 'node:fs';
import type { ByteString } from '../byte-string.js';
import { O } from '../host.js';
import { RLIMIT } from '../limits.js';
import { OWN_PROC, readText, tryCall } from './call.js';
import { descriptorInfo } from './file.js';

const STANDARD = [0, 1, 2];

/**
 * Node marks all descriptors alike as it starts. Its own come in runs: each event loop opens an epoll, then pipes of
 * which it holds both ends, then an eventfd. A pipe of Node's is the last such before an eventfd, or the first of all.
 */
function furtherDescriptors(): number[] {
  const names = (OWN_PROC && tryCall(() => fs.readdirSync(`${OWN_PROC}/fd`))) || [];
  const numbers = names.map(Number).filter((fd) => fd > 2);
  // The one that listed the directory has gone, and is the one that is slow to ask about.
  const links = numbers
    .sort((a, b) => a - b)
    .flatMap((fd) => {
      const path = `${OWN_PROC}/fd/${fd}`;
      return fs.existsSync(path) ? [{ fd, link: fs.readlinkSync(path) }] : [];
    });
  const own = new Set<string>();
  let pairs: string[] | undefined;
  for (const [index, { link }] of links.entries()) {
    if (link === 'anon_inode:[eventpoll]') pairs = [];
    else if (link === 'anon_inode:[eventfd]' && pairs) {
      for (const pair of [...(own.size === 0 ? pairs.slice(0, 1) : []), ...pairs.slice(-1)]) own.add(pair);
      pairs = undefined;
    } else if (link.startsWith('pipe:') && links.findIndex((other) => other.link === link) < index) pairs?.push(link);
  }
  return links.filter(({ link }) => !link.startsWith('anon_inode:') && !own.has(link)).map(({ fd }) => fd);
}

let further: readonly number[] | undefined;

/** To be called before svejit opens a file that it keeps open, which would pass for an inherited one. */
export function noteInheritedDescriptors(): void {
  further ??= furtherDescriptors();
}

export const inheritedDescriptors = (): { fd: number; flags: number }[] =>
  [...STANDARD, ...(further ?? furtherDescriptors())].map((fd) => ({
    fd,
    flags: descriptorInfo(fd)?.flags ?? (fd === 0 ? O.RDONLY : O.WRONLY),
  }));

/** The lines of /proc's `limits` are in the order of the resources' numbers. */
export function inheritedLimits(): (readonly [number, number])[] {
  const lines =
    (OWN_PROC &&
      readText(`${OWN_PROC}/limits`)
        ?.split('\n')
        .slice(1, 1 + RLIMIT.COUNT)) ||
    [];
  return lines.map((line) => {
    const [soft, hard] = line
      .slice(25)
      .trim()
      .split(/ +/)
      .map((word) => (word === 'unlimited' ? Infinity : Number(word)));
    return [soft, hard];
  });
}

/** Svejit's own arguments or environment as bytes, where the host tells them. Node would take them for UTF-8. */
export const inheritedStrings = (name: 'cmdline' | 'environ'): ByteString[] | undefined =>
  (OWN_PROC && readText(`${OWN_PROC}/${name}`)?.split('\0').slice(0, -1)) || undefined;
