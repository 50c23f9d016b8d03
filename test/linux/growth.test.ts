import { readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { Machine, runLinux } from '../../src/index.js';
import { OpenFile } from '../../src/linux/files/descriptors.js';
import { Threads } from '../../src/linux/threads.js';
import { ROOT } from '../support/command.js';
import { compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const COUNT = 50;

it.skipIf(!hasGcc)('looks at no idle thread and no idle entry of an epoll', async () => {
  const source = `#include "${ROOT}test/linux/kinds/kinds.h"
    #include <sys/epoll.h>
    #include <sys/eventfd.h>
    static void *rest(void *unused) { return (void *)(long)pause(); }
    int main(void) {
      int epoll = epoll_create1(0), fd, found = 0;
      struct epoll_event event = {EPOLLIN};
      for (int i = 0; i < ${COUNT}; i++) {
        pthread_create(&(pthread_t){0}, 0, rest, 0);
        epoll_ctl(epoll, EPOLL_CTL_ADD, fd = eventfd(1, 0), &event);
        found += epoll_wait(epoll, &event, 1, -1), read(fd, &event.data, 8), sched_yield();
      }
      return found;
    }`;
  const program = readFileSync(compileText('gcc', source, folder(), ['-static', '-pthread']));
  const [parks, looks] = [vi.spyOn(Threads.prototype, 'park'), vi.spyOn(OpenFile.prototype, 'events')];
  expect((await runLinux(new Machine(), program)).status).toBe(COUNT);
  for (const { mock } of [parks, looks]) {
    expect(mock.calls.length).toBeGreaterThan(COUNT / 2);
    expect(mock.calls.length).toBeLessThanOrEqual(2 * COUNT);
  }
});
