#include "kinds.h"
#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/personality.h>
#include <sys/socket.h>
#include <sys/timerfd.h>

static int ends[2], word, other;
static char bytes[200000];
static volatile int seen;
static pthread_mutex_t mutex;
static void note(int signal, siginfo_t *info, void *context) { seen = 1 + info->si_errno; }
static void *writer(void *unused) { return (void *)write(ends[1], bytes, sizeof bytes); }
static void *locker(void *unused) { return (void *)(long)pthread_mutex_lock(&mutex); }

static void threads(void) {
  pthread_t thread;
  long total = 0;
  char name[16];
  pipe(ends), pthread_create(&thread, 0, writer, 0);
  poll(&(struct pollfd){ends[0], POLLIN}, 1, -1), close(ends[1]);
  pthread_setname_np(thread, "writer"), pthread_getname_np(thread, name, sizeof name), puts(name);
  for (long count; (count = read(ends[0], name, sizeof name)) > 0;) total += count + read(ends[0], bytes, 4096);
  SHOW(total), pthread_join(thread, 0);

  pthread_mutexattr_t kind;
  pthread_mutexattr_init(&kind), pthread_mutexattr_setprotocol(&kind, PTHREAD_PRIO_INHERIT);
  pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST), pthread_mutex_init(&mutex, &kind);
  on(SIGUSR1, note, 0), pthread_mutex_lock(&mutex), pthread_create(&thread, 0, locker, 0);
  while (*(volatile int *)&mutex >= 0) sched_yield();
  for (pthread_kill(thread, SIGUSR1); !seen;) sched_yield();
  pthread_mutex_unlock(&mutex), pthread_join(thread, 0);
  SHOW(pthread_mutex_lock(&mutex) == EOWNERDEAD);
  SHOW(syscall(SYS_futex, &word, FUTEX_WAKE_OP, 1, 1, &other, FUTEX_OP(FUTEX_OP_ADD, 5, FUTEX_OP_CMP_EQ, 0)) + other);
  syscall(SYS_rt_tgsigqueueinfo, getpid(), gettid(), SIGUSR1, &(siginfo_t){.si_errno = 76, .si_code = SI_QUEUE});
  SHOW(seen);
}

static void *requeued(void *unused) {
  long result = syscall(SYS_futex, &word, FUTEX_WAIT_REQUEUE_PI, 0, 0, &other, 0);
  int is_owner = (other & FUTEX_TID_MASK) == gettid();
  syscall(SYS_futex, &other, FUTEX_UNLOCK_PI, 0, 0, 0, 0);
  return (void *)(long)(result == 0 && is_owner);
}
static struct futex_waitv words[2];
static void *waiting_for_two(void *unused) { return (void *)syscall(SYS_futex_waitv, words, 2, 0, 0, 0); }

static void futexes(void) {
  pthread_t thread;
  void *result;
  word = other = 0, pthread_create(&thread, 0, requeued, 0);
  while (syscall(SYS_futex, &word, FUTEX_CMP_REQUEUE_PI, 1, 0, &other, 0) == 0) sched_yield();
  SHOW((pthread_join(thread, &result), result)), SHOW(other);
  words[0] = (struct futex_waitv){0, (long)&word, FUTEX_32}, words[1] = (struct futex_waitv){0, (long)&other, FUTEX_32};
  pthread_create(&thread, 0, waiting_for_two, 0);
  while (syscall(SYS_futex, &other, FUTEX_WAKE, 1) == 0) sched_yield();
  SHOW((pthread_join(thread, &result), result));
  word = 1, SHOW(waiting_for_two(0));
}

static void edges(void) {
  int inner = epoll_create1(0), outer = epoll_create1(0), timer = timerfd_create(CLOCK_MONOTONIC, 0);
  struct epoll_event event = {EPOLLIN | EPOLLET};
  epoll_ctl(inner, EPOLL_CTL_ADD, timer, &event), epoll_ctl(outer, EPOLL_CTL_ADD, inner, &event);
  for (int round = 0; round < 2; round++) {
    timerfd_settime(timer, 0, &(struct itimerspec){{0}, {0, 1000000}}, 0);
    SHOW(epoll_wait(outer, &event, 1, 5000) + epoll_wait(inner, &event, 1, 0) + epoll_wait(inner, &event, 1, 0));
  }
  socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends), write(ends[0], "", 0), close(ends[0]);
  SHOW(read(ends[1], bytes, 8)), SHOW(read(ends[1], bytes, 8));
}

static void files(void) {
  int fd = open("file", O_RDWR | O_CREAT, 0600);
  struct flock lock = {.l_type = F_WRLCK, .l_len = 1};
  struct stat status;
  for (int i = 0; i < 40; i++) lock.l_start = LONG_MAX - 100 + 2 * i, fcntl(fd, F_SETLK, &lock);
  close(open("file", O_PATH));
  status_of(CHILD(SHOW(fcntl(fd, F_SETLK, &lock)), lock.l_start--, SHOW(fcntl(fd, F_SETLK, &lock))));
  futimens(fd, (struct timespec[]){{0, UTIME_OMIT}, {1700000000, 999999999}});
  SHOW((fstat(fd, &status), status.st_mtim.tv_nsec));
  SHOW((fallocate(fd, 0, 0, 5000), fallocate(fd, 0, 0, 10), lseek(fd, 0, SEEK_END)));
  SHOW(copy_file_range(fd, &(off_t){0}, fd, &(off_t){1}, 100, 0));
  pipe(ends), write(ends[1], "abc", 3), SHOW(splice(ends[0], 0, fd, 0, 100, 0));
  SHOW(status_of(CHILD(setrlimit(RLIMIT_FSIZE, &(struct rlimit){5010, 5010}), _exit(write(fd, bytes, 100)))) >> 8);
}

static void settings(void) {
  cpu_set_t set = {0};
  SHOW(sched_setaffinity(0, sizeof set, &set));
  personality(ADDR_NO_RANDOMIZE), setpriority(PRIO_PROCESS, 0, 19);
  sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
  status_of(CHILD(SHOW(personality(-1)), SHOW(getpriority(PRIO_PROCESS, 0)), SHOW(sched_getscheduler(0))));
  SHOW(syscall(SYS_membarrier, 8, 0, 0)), SHOW(syscall(SYS_membarrier, 16, 0, 0)), SHOW(syscall(SYS_membarrier, 8, 0, 0));
  char *page = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  munmap(page + 4096, 4096), SHOW(mlock(page, 4096)), SHOW(madvise(page, 4096, MADV_DONTNEED)), SHOW(mlock(page, 8192));
  munlock(page, 4096), *page = 1, madvise(page, 4096, MADV_WIPEONFORK), SHOW(status_of(CHILD(_exit(*page))));
}

static int resident(char *page) {
  unsigned char vector;
  return mincore(page, 4096, &vector), vector & 1;
}

static void pages(void) {
  char *page = mmap(0, 64 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  SHOW(madvise(page, 4096, MADV_POPULATE_WRITE)), SHOW(mprotect(page, 4096, PROT_READ | PROT_GROWSDOWN));
  mprotect(page, 8192, PROT_READ | PROT_WRITE), SHOW(resident(page));
  SHOW(madvise(page, 4096, MADV_POPULATE_WRITE) + resident(page)), SHOW(mlock(page + 4096, 1) + resident(page + 4096));
  munlock(page, 8192), SHOW(mprotect((void *)((long)&page & -4096), 4096, PROT_READ | PROT_WRITE | PROT_GROWSDOWN));
  status_of(CHILD(setrlimit(RLIMIT_DATA, &(struct rlimit){40 << 20, 40 << 20}),
                  SHOW(mprotect(page, 64 << 20, PROT_READ | PROT_WRITE)), SHOW(mremap(page, 4096, 64 << 20, MREMAP_MAYMOVE))));
}

int main(void) {
  threads(), futexes(), edges(), files(), settings(), pages();
  SHOW(status_of(CHILD(on(SIGXCPU, note, 0), seen = 0, setrlimit(RLIMIT_CPU, &(struct rlimit){1, 9}); while (!seen); _exit(5))) >> 8);
  pid_t parent = getpid();
  SHOW(status_of(CHILD(kill(parent, SIGSTOP), usleep(2000), kill(parent, SIGCONT))));
}
