import { fail } from '../errno.js';
import { OpenFile } from '../files/descriptors.js';
import { Counter, type EventFile, SignalFile, type SignalSource, TimerFile } from '../files/events.js';
import { O } from '../host.js';
import type { Process } from '../process.js';
import { readSignalSet } from './signals.js';
import { type Syscalls, syscall } from './syscall.js';
import { exchangeSetting, timerOn } from './time.js';

const EFD_SEMAPHORE = 1;

function add({ descriptors }: Process, name: string, file: EventFile, flags: number): number {
  if (flags & ~(O.CLOEXEC | O.NONBLOCK)) fail('EINVAL');
  return descriptors.add(new OpenFile(file, O.RDWR | flags, `anon_inode:[${name}]`), flags);
}

function timerAt({ descriptors }: Process, fd: number): TimerFile {
  const { file } = descriptors.get(fd);
  return file instanceof TimerFile ? file : fail('EINVAL');
}

export const EVENT_CALLS: Syscalls = {
  eventfd2: syscall('uu', (process, count, flags) =>
    add(process, 'eventfd', new Counter(BigInt(count), Boolean(flags & EFD_SEMAPHORE)), flags & ~EFD_SEMAPHORE),
  ),
  timerfd_create: syscall('iu', (process, clock, flags) => {
    const timer = timerOn(process, clock);
    return timer.agenda === process.kernel.cpuAgenda
      ? fail('EINVAL')
      : add(process, 'timerfd', new TimerFile(timer), flags);
  }),
  timerfd_settime: syscall('iupp', (process, fd, flags, address, oldAddress) => {
    const file = timerAt(process, fd);
    exchangeSetting(process, file.timer, flags > 3 ? fail('EINVAL') : flags, address || fail('EFAULT'), oldAddress);
    file.expirations = 0;
  }),
  timerfd_gettime: syscall('ip', (process, fd, address) => {
    const file = timerAt(process, fd);
    file.poll(false);
    exchangeSetting(process, file.timer, 0, 0, address || fail('EFAULT'));
  }),
  signalfd4: syscall('ipzu', (process, fd, address, size, flags) => {
    const { kernel, descriptors } = process;
    const set = readSignalSet(process, address, size);
    if (fd === -1) return add(process, 'signalfd', new SignalFile(set, () => kernel.caller as SignalSource), flags);
    const { file } = descriptors.get(fd);
    if (!(file instanceof SignalFile)) fail('EINVAL');
    file.set = set;
    return fd;
  }),
};
