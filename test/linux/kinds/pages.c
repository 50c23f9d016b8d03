// Pages that are reached by several routes, and what a process is told of its memory.
#include "kinds.h"

#define RW (PROT_READ | PROT_WRITE)
#define PAGE 4096l

static sigjmp_buf escape;
static unsigned long fault_address;
static void leave(int signal, siginfo_t *info, void *context) {
  fault_address = (unsigned long)info->si_addr;
  siglongjmp(escape, signal);
}
// The byte, or the negated signal.
static int peek(volatile char *byte) { return -sigsetjmp(escape, 1) ?: *byte; }
static char *zeros(long size) { return mmap(0, size, RW, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }

static void emit(void *at, int value) {
#ifdef __aarch64__
  unsigned code[] = {0x52800000 | value << 5, 0xd65f03c0};
#else
  unsigned code[] = {0xb8 | value << 8, 0xc300};
#endif
  memcpy(at, code, sizeof code);
}
static int run(char *code) {
  long sum = 0;
  __builtin___clear_cache(code, code + 8);
  for (int i = 0; i < 3000; i++) sum += ((int (*)(void))code)();
  return sum / 3000;
}

static void code(int fd) {
  char bytes[8];
  ftruncate(fd, PAGE);
  char *written = mmap(0, PAGE, RW, MAP_SHARED, fd, 0), *again = mremap(written, 0, PAGE, MREMAP_MAYMOVE);
  char *shared = mmap(0, PAGE, PROT_READ | PROT_EXEC, MAP_SHARED, fd, 0), *private = mmap(0, PAGE, RW | PROT_EXEC, MAP_PRIVATE, fd, 0);
  for (int route = 1; route <= 6; route++) {
    if (route == 1 || route == 6) emit(written, route);
    if (route == 2) emit(again, route);
    if (route == 3) emit(bytes, route), pwrite(fd, bytes, 8, 0);
    if (route == 4) status_of(CHILD(emit(written, route)));
    if (route == 5) emit(private, route);
    int first = run(shared);
    printf("route %d: %d %d\n", route, first, run(private));
  }
}

static void files(void) {
  int fd = open("long", O_RDWR | O_CREAT, 0600);
  char byte, *view = mmap(0, 64l << 30, RW, MAP_SHARED, fd, 0), *private = mmap(0, 2 * PAGE, RW, MAP_PRIVATE, fd, 0);
  SHOW(peek(view)), SHOW(peek(private));
  pwrite(fd, "ab", 2, PAGE), SHOW(peek(view + PAGE)), SHOW(peek(private + PAGE + 1)), SHOW(peek(view + (5l << 30)));
  private[PAGE] = 'p', view[PAGE + 1] = 'X', SHOW(private[PAGE + 1]);
  close(open("long", O_RDWR | O_TRUNC));
  SHOW(peek(view + PAGE)), SHOW(peek(private + PAGE)), SHOW(write(1, view, 1));
  ftruncate(fd, 2 * PAGE), SHOW(view[PAGE + 1]), SHOW(private[PAGE]);
  munmap(view, 64l << 30), SHOW((pread(fd, &byte, 1, PAGE + 1), byte));

  fd = memfd_create("sparse", 0);
  struct stat status;
  SHOW(ftruncate(fd, 1l << 41));
  view = mmap(0, 4 * PAGE, RW, MAP_SHARED, fd, 1l << 40);
  memset(view, 1, 4 * PAGE);
  SHOW(fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (1l << 40) + 10, 2 * PAGE));
  SHOW(madvise(view + 3 * PAGE, PAGE, MADV_REMOVE)), SHOW((fstat(fd, &status), status.st_blocks));
  printf("%d %d %d %d %d\n", view[9], view[10], view[PAGE], view[2 * PAGE + 9], view[2 * PAGE + 10]);
}

static long kibibytes(const char *name) {
  char text[4096] = "";
  int fd = open("/proc/self/status", O_RDONLY);
  read(fd, text, sizeof text - 1), close(fd);
  return atol(strstr(text, name) + strlen(name));
}

static void sizes(void) {
  unsigned char resident[9] = "";
  char *some = zeros(8 * PAGE);
  some[PAGE] = 1, some[2 * PAGE] = 0, some[6 * PAGE] = 1, madvise(some + 6 * PAGE, PAGE, MADV_DONTNEED);
  mincore(some, 8 * PAGE, resident);
  for (int page = 0; page < 8; page++) resident[page] += '0';
  puts((char *)resident);

  struct rusage usage;
  long before = kibibytes("VmRSS:");
  char *large = zeros(64 << 20);
  SHOW((kibibytes("VmRSS:") - before) >> 14);
  memset(large, 1, 40 << 20), large = mremap(large, 64 << 20, 96 << 20, MREMAP_MAYMOVE);
  SHOW(large[(40 << 20) - 1]), SHOW((kibibytes("VmRSS:") - before) >> 14);
  munmap(large, 96 << 20);
  SHOW(kibibytes("VmRSS:") >> 14), SHOW(kibibytes("VmHWM:") >> 14), SHOW((getrusage(RUSAGE_SELF, &usage), usage.ru_maxrss >> 14));
  status_of(CHILD(memset(zeros(56 << 20), 1, 56 << 20)));
  SHOW((getrusage(RUSAGE_CHILDREN, &usage), usage.ru_maxrss >> 14));

  long room = 1024 * kibibytes("VmSize:") + (4 << 20);
  setrlimit(RLIMIT_AS, &(struct rlimit){room, room});
  SHOW(zeros(8 << 20)), SHOW(zeros(1 << 20) != MAP_FAILED), SHOW(sbrk(8 << 20)), SHOW(mremap(some, 8 * PAGE, 8 << 20, MREMAP_MAYMOVE));
}

static void wild_pointers(void) {
  int ends[2];
  pipe(ends), write(ends[1], "x", 1);
  SHOW(read(ends[0], (void *)0xdeadbeefdeadbeef, 1)), SHOW(write(ends[1], (void *)0xdeadbeefdeadbeef, 1));
  peek((char *)0xffff800012345679), printf("%lx\n", fault_address);
  if (!sigsetjmp(escape, 1)) ((void (*)(void))0xffff80001234567c)();
  printf("%lx\n", fault_address);
}

int main(void) {
  on(SIGBUS, leave, 0), on(SIGSEGV, leave, 0);
  code(memfd_create("code", 0)), code(open("code", O_RDWR | O_CREAT, 0600));
  files(), wild_pointers(), sizes();
}
