#include "kinds.h"
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/timerfd.h>

static const struct itimerspec SOON = {{0}, {0, 2000000}};
static char text[16];
static uint64_t number;

static int watch(int epoll, int operation, int fd, int events) {
  return epoll_ctl(epoll, operation, fd, &(struct epoll_event){events, {.u64 = 77}});
}
static int next(int epoll, int timeout) {
  struct epoll_event event = {0};
  return epoll_wait(epoll, &event, 1, timeout) == 1 && event.data.u64 == 77 ? event.events : 0;
}

static void polling(int epoll) {
  int ends[2], count;
  pipe(ends);
  SHOW(watch(epoll, EPOLL_CTL_MOD, ends[0], EPOLLIN));
  SHOW(watch(epoll, EPOLL_CTL_ADD, ends[0], EPOLLIN));
  SHOW(watch(epoll, EPOLL_CTL_ADD, ends[0], EPOLLIN));
  SHOW(next(epoll, 1));
  write(ends[1], "abc", 3);
  int modes[] = {0, EPOLLET, EPOLLONESHOT};
  for (int i = 0; i < 3; i++) {
    watch(epoll, EPOLL_CTL_MOD, ends[0], EPOLLIN | modes[i]);
    int first = next(epoll, 0), second = next(epoll, 0);
    write(ends[1], "d", 1);
    printf("mode %d: %d %d %d\n", i, first, second, next(epoll, 0));
  }
  SHOW((ioctl(ends[0], FIONREAD, &count), count));
  read(ends[0], text, sizeof text);
  fd_set set = {0};
  struct timeval timeout = {0, 2000};
  FD_SET(ends[0], &set);
  SHOW(select(ends[0] + 1, &set, 0, 0, &timeout) + timeout.tv_usec);
  watch(epoll, EPOLL_CTL_MOD, ends[0], EPOLLIN), close(ends[1]);
  SHOW(next(epoll, -1));
  close(ends[0]);
  SHOW(next(epoll, 0));
}

static void counters(int epoll) {
  int fd = eventfd(2, EFD_NONBLOCK | EFD_SEMAPHORE);
  for (int i = 0; i < 3; i++) SHOW(read(fd, &number, 8) < 0 ? -1 : number);
  watch(epoll, EPOLL_CTL_ADD, fd = eventfd(0, 0), EPOLLIN);
  pid_t pid = CHILD(eventfd_write(fd, 40));
  SHOW(next(epoll, -1));
  status_of(pid), eventfd_write(fd, 2);
  SHOW((read(fd, &number, 8), number));
  SHOW(eventfd_write(fd, -1));

  watch(epoll, EPOLL_CTL_ADD, fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK), EPOLLIN);
  SHOW(read(fd, &number, 8));
  timerfd_settime(fd, 0, &SOON, 0);
  SHOW(next(epoll, -1));
  SHOW((read(fd, &number, 8), number));
}

static void timers(void) {
  sigset_t set = mask(SIG_BLOCK, SIGUSR1);
  struct signalfd_siginfo info;
  timer_t timer;
  int fd = signalfd(-1, &set, 0), clocks[] = {CLOCK_MONOTONIC, CLOCK_THREAD_CPUTIME_ID};
  for (int i = 0; i < 2; i++) {
    timer_create(clocks[i], &(struct sigevent){{40 + i}, SIGUSR1, SIGEV_SIGNAL}, &timer);
    timer_settime(timer, 0, &SOON, 0);
    while (i == 1 && !poll(&(struct pollfd){fd, POLLIN}, 1, 0)) {}
    read(fd, &info, sizeof info);
    printf("signal %d, code %d, value %d\n", info.ssi_signo, info.ssi_code, info.ssi_int);
    SHOW(timer_delete(timer));
  }
}

static void sockets(void) {
  int pair[2], ends[2];
  socketpair(AF_UNIX, SOCK_DGRAM, 0, pair);
  write(pair[0], "first", 5), write(pair[0], "second", 6);
  SHOW(recv(pair[1], text, 2, MSG_TRUNC));
  SHOW(read(pair[1], text, sizeof text));
  SHOW(recv(pair[1], text, 1, MSG_DONTWAIT));

  socketpair(AF_UNIX, SOCK_STREAM, 0, pair), pipe(ends);
  struct { struct cmsghdr head; int fd; } control = {{CMSG_LEN(4), SOL_SOCKET, SCM_RIGHTS}, ends[0]};
  struct msghdr message = {.msg_iov = &(struct iovec){text, 1}, .msg_iovlen = 1, &control, sizeof control};
  SHOW(sendmsg(pair[0], &message, 0));
  close(ends[0]), write(ends[1], "abc", 3);
  SHOW((recvmsg(pair[1], &message, 0), read(control.fd, text, sizeof text)));
  shutdown(pair[0], SHUT_WR);
  SHOW(read(pair[1], text, 1));
  SHOW(write(pair[1], "x", 1));
  SHOW(send(pair[0], "x", 1, MSG_NOSIGNAL));
}

static double seconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

static void *spin(void *unused) {
  while (seconds(CLOCK_THREAD_CPUTIME_ID) < 0.05) {}
  return 0;
}

// The process's time is the sum of its threads'.
static void clocks(void) {
  pthread_t thread;
  pthread_create(&thread, 0, spin, 0), pthread_join(thread, 0);
  double own = seconds(CLOCK_THREAD_CPUTIME_ID);
  SHOW(seconds(CLOCK_PROCESS_CPUTIME_ID) - own >= 0.05);
}

int main(void) {
  int epoll = epoll_create1(0);
  polling(epoll), counters(epoll), timers(), sockets(), clocks();
}
