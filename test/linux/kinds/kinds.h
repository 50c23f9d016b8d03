// What the programs here share. Each prints the same under Linux whatever the order of its processes' turns.
#include "../programs/show.h"
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>

__attribute__((constructor)) static void unbuffer(void) { setvbuf(stdout, 0, _IOLBF, 0); }

// Runs some statements in a child, and gives its pid.
#define CHILD(...) ({ pid_t child_ = fork(); if (!child_) { __VA_ARGS__; _exit(0); } child_; })

static int status_of(pid_t pid) {
  int status = -1;
  while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {}
  return status;
}

static void on(int signal, void (*handler)(int, siginfo_t *, void *), int flags) {
  sigaction(signal, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags}, 0);
}

static sigset_t mask(int how, int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  sigprocmask(how, &set, 0);
  return set;
}

// A timer that goes on ringing cannot come too soon for the call that it is to interrupt.
static void ring_every(int microseconds) {
  setitimer(ITIMER_REAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, 0);
}

static void show_file(const char *path) {
  char text[64] = "";
  int fd = open(path, O_RDONLY);
  read(fd, text, sizeof text - 1);
  close(fd);
  printf("%s holds %s\n", path, text);
}
