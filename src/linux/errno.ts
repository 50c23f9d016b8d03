/** Linux's error numbers, which a host's own may differ from. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EINTR: 4,
  EIO: 5,
  ENXIO: 6,
  E2BIG: 7,
  ENOEXEC: 8,
  EBADF: 9,
  ECHILD: 10,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 24,
  ENOTTY: 25,
  ETXTBSY: 26,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  EMLINK: 31,
  EPIPE: 32,
  ERANGE: 34,
  EDEADLK: 35,
  ENAMETOOLONG: 36,
  ENOLCK: 37,
  ENOSYS: 38,
  ENOTEMPTY: 39,
  ELOOP: 40,
  EOVERFLOW: 75,
  ENOTSOCK: 88,
  EMSGSIZE: 90,
  ENOPROTOOPT: 92,
  EPROTONOSUPPORT: 93,
  ENOTSUP: 95,
  EAFNOSUPPORT: 97,
  EISCONN: 106,
  ENOTCONN: 107,
  ETIMEDOUT: 110,
  ECONNREFUSED: 111,
  EDQUOT: 122,
} as const;

export type ErrorCode = keyof typeof ERRNO;

/** A failed system call. It is no `Error`, since failing is routine and needs no stack trace. */
export class Errno {
  constructor(readonly code: ErrorCode) {}
}

export function fail(code: ErrorCode): never {
  throw new Errno(code);
}

/** The result of an action, or nothing if it fails with the given error, or by default with any. */
export function attempt<Result>(action: () => Result, code?: ErrorCode): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Errno && error.code === (code ?? error.code)) return undefined;
    throw error;
  }
}

/** The result of a system call's action, or the negated number of its error. */
export function resultOf<Result>(action: () => Result): Result | number {
  try {
    return action();
  } catch (error) {
    if (error instanceof Errno) return -ERRNO[error.code];
    throw error;
  }
}
