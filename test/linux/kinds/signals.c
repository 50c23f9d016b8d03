#include "kinds.h"

static volatile int count, ends[2];
static siginfo_t last;
static sigjmp_buf escape;
static char other_stack[1 << 16];

static void note(int signal, siginfo_t *info, void *context) { count++, last = *info; }
static void leave(int signal, siginfo_t *info, void *context) { last = *info, siglongjmp(escape, 1); }
static void feed(int signal, siginfo_t *info, void *context) { if (++count == 3) write(ends[1], "x", 1); }
static void unprotect(int signal, siginfo_t *info, void *context) { mprotect(info->si_addr, 1, PROT_READ | PROT_WRITE); }
static void print(int signal, siginfo_t *info, void *context) {
  printf("signal %d with %d\n", signal - SIGRTMIN, info->si_value.sival_int);
}
static void look_round(int signal, siginfo_t *info, void *context) {
  sigset_t now;
  stack_t stack;
  sigprocmask(0, 0, &now);
  sigaltstack(0, &stack);
  printf("blocked %d, on its stack %d %d\n", sigismember(&now, signal), stack.ss_flags,
         (uintptr_t)&now - (uintptr_t)other_stack < sizeof other_stack);
}

static int descend(int depth) {
  volatile char room[4000] = {depth};
  return descend(depth + 1) + room[depth % 4000];
}

static void clean_up(void *name) { printf("%s was cancelled\n", (char *)name); }
static void *reader(void *unused) {
  char byte;
  pthread_cleanup_push(clean_up, "a reader");
  count = 1;
  read(ends[0], &byte, 1);
  pthread_cleanup_pop(0);
  return 0;
}
static void *spinner(void *unused) {
  pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, 0);
  for (;;) count = 2;
}
static void *waiter(void *set) { return (void *)(long)sigwaitinfo(set, 0); }

static void handlers(void) {
  on(SIGUSR1, note, SA_RESETHAND);
  raise(SIGUSR1);
  SHOW(count == 1 && last.si_code == SI_TKILL && last.si_pid == getpid());
  SHOW(signal(SIGUSR1, SIG_IGN) == SIG_DFL);
  SHOW(sigaction(SIGKILL, &(struct sigaction){0}, 0));
  sigaltstack(&(stack_t){other_stack, 0, sizeof other_stack}, 0);
  int flags[] = {0, SA_NODEFER, SA_ONSTACK};
  for (int i = 0; i < 3; i++) on(SIGUSR1, look_round, flags[i]), raise(SIGUSR1);

  on(SIGUSR1, note, 0);
  sigset_t set = mask(SIG_BLOCK, SIGUSR1), none;
  count = 0;
  kill(getpid(), SIGUSR1), kill(getpid(), SIGUSR1);
  SHOW((sigpending(&set), sigismember(&set, SIGUSR1)));
  sigemptyset(&none);
  SHOW(sigsuspend(&none));
  SHOW(count);
  SHOW((sigprocmask(0, 0, &set), sigismember(&set, SIGUSR1)));

  on(SIGRTMIN, print, 0);
  mask(SIG_BLOCK, SIGRTMIN);
  for (int i = 0; i < 3; i++) sigqueue(getpid(), SIGRTMIN, (union sigval){i});
  mask(SIG_UNBLOCK, SIGRTMIN);
}

static void interruptions(void) {
  char byte;
  struct timespec left;
  on(SIGALRM, note, 0);
  ring_every(5000);
  SHOW(read(ends[0], &byte, 1));
  count = 0;
  on(SIGALRM, feed, SA_RESTART);
  SHOW(read(ends[0], &byte, 1));
  SHOW(nanosleep(&(struct timespec){1000}, &left));
  SHOW(left.tv_sec > 900);
  SHOW(poll(0, 0, -1));
  while (count < 20) {}
  ring_every(0);
}

static void faults(void) {
  volatile char *page = mmap(0, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  munmap((char *)page + 4096, 4096);
  on(SIGSEGV, leave, SA_ONSTACK);
  if (!sigsetjmp(escape, 1)) page[5] = 1;
  SHOW(last.si_code == SEGV_ACCERR && last.si_addr == page + 5);
  if (!sigsetjmp(escape, 1)) *(volatile char *)(long)(count - count + 8);
  SHOW(last.si_code == SEGV_MAPERR && last.si_addr == (void *)8);
  if (!sigsetjmp(escape, 1)) descend(0);
  puts("the stack overflowed");
  on(SIGSEGV, unprotect, 0);
  SHOW((page[0] = 7, page[0]));
  SHOW(WTERMSIG(status_of(CHILD(close(2), mask(SIG_BLOCK, SIGSEGV), *(volatile char *)(long)(count - count + 8) = 0))));
}

static void threads(void) {
  pthread_t thread;
  void *result, *(*bodies[])(void *) = {reader, spinner};
  for (int i = 0; i < 2; i++) {
    count = 0;
    pthread_create(&thread, 0, bodies[i], 0);
    while (!count) {}
    pthread_cancel(thread);
    SHOW((pthread_join(thread, &result), result == PTHREAD_CANCELED));
  }
  sigset_t set = mask(SIG_BLOCK, SIGUSR2);
  pthread_create(&thread, 0, waiter, &set);
  pthread_kill(thread, SIGUSR2);
  SHOW((pthread_join(thread, &result), result));
}

int main(void) {
  pipe((int *)ends);
  handlers(), interruptions(), faults(), threads();
}
