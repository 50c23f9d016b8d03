#include "kinds.h"
#include <spawn.h>
#include <sys/prctl.h>

static volatile int value = 1;
static siginfo_t last;
static void note(int signal, siginfo_t *info, void *context) { last = *info; }

// What `execve` keeps, and what it resets.
static int after_exec(char **argv) {
  sigset_t set;
  sigprocmask(0, 0, &set);
  printf("%s %s %s: ignored %d, caught %d, blocked %d, open %d %d\n", argv[0], argv[1], getenv("KEY"),
         signal(SIGUSR1, SIG_DFL) == SIG_IGN, signal(SIGUSR2, SIG_DFL) != SIG_DFL, sigismember(&set, SIGHUP),
         fcntl(20, F_GETFD), fcntl(21, F_GETFD));
  return 9;
}

static void memory(void) {
  volatile int *shared = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  SHOW(status_of(CHILD(value = 2, *shared = 3, _exit(value))));
  SHOW(value * 10 + *shared);
  pid_t pid = CHILD(while (*shared != 4) {} *shared = 5);
  for (*shared = 4; *shared != 5;) {}
  SHOW(status_of(pid));
  if (!(pid = vfork())) _exit(6);
  SHOW(status_of(pid));
}

static void waiting(void) {
  int status;
  siginfo_t info = {0};
  sigset_t none;
  SHOW(wait(0));
  pid_t pid = CHILD(for (;;) pause());
  SHOW(waitpid(pid, 0, WNOHANG));
  kill(pid, SIGSTOP);
  SHOW((waitpid(pid, &status, WUNTRACED), status));
  kill(pid, SIGCONT);
  SHOW((waitpid(pid, &status, WCONTINUED), status));
  kill(pid, SIGKILL);
  SHOW((waitid(P_PID, pid, &info, WEXITED | WNOWAIT), info.si_code == CLD_KILLED && info.si_pid == pid));
  SHOW(kill(pid, 0));
  SHOW(status_of(pid));
  SHOW(kill(pid, 0));

  on(SIGCHLD, note, 0);
  mask(SIG_BLOCK, SIGCHLD);
  pid = CHILD(_exit(7));
  sigemptyset(&none), sigsuspend(&none);
  SHOW(last.si_pid == pid && last.si_code == CLD_EXITED ? last.si_status : 0);
  status_of(pid);
  signal(SIGCHLD, SIG_IGN);
  CHILD();
  SHOW(wait(0));
  signal(SIGCHLD, SIG_DFL);

  pid_t leader = CHILD(for (;;) {}), member = CHILD(for (;;) pause());
  SHOW(setpgid(leader, 0) + setpgid(member, leader));
  SHOW(getpgid(member) == leader && getpgrp() != leader);
  kill(-leader, SIGTERM);
  for (int i = 0; i < 2; i++) SHOW((waitpid(-leader, &status, 0), status));
  SHOW(status_of(CHILD(_exit(setsid() == getpid() && getsid(0) == getpid() && setsid() < 0))));
}

static void pipes(void) {
  static char block[100000];
  int ends[2];
  long total = 0;
  pipe(ends);
  pid_t pid = CHILD(close(ends[0]); for (int i = 0; i < 5; i++) write(ends[1], block, sizeof block));
  close(ends[1]);
  for (long count; (count = read(ends[0], block, 7777)) > 0;) total += count;
  SHOW(total + status_of(pid));
  pipe(ends), close(ends[0]);
  SHOW(status_of(CHILD(write(ends[1], "x", 1))));
}

static void orphans(void) {
  int ends[2];
  char byte;
  pipe(ends), prctl(PR_SET_CHILD_SUBREAPER, 1);
  status_of(CHILD(CHILD(prctl(PR_SET_PDEATHSIG, SIGTERM), write(ends[1], "", 1), pause()), read(ends[0], &byte, 1)));
  SHOW(status_of(-1));
  status_of(CHILD(waitid(P_PID, CHILD(_exit(3)), &(siginfo_t){0}, WEXITED | WNOWAIT)));
  SHOW(status_of(-1));
}

static void programs(char *self) {
  char *args[] = {"name", "caf\xe9", 0}, *environment[] = {"KEY=\xff", 0};
  pid_t pid;
  signal(SIGUSR1, SIG_IGN), on(SIGUSR2, note, 0), mask(SIG_BLOCK, SIGHUP);
  dup2(1, 20), dup3(1, 21, O_CLOEXEC);
  SHOW(status_of(CHILD(execve("/proc/self/exe", args, environment))));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions), posix_spawn_file_actions_addclose(&actions, 20);
  SHOW((posix_spawn(&pid, self, &actions, 0, args, environment), status_of(pid)));
  SHOW(posix_spawn(&pid, "missing", 0, 0, args, environment));
  int fd = creat("text", 0644);
  write(fd, "words\n", 6), close(fd);
  SHOW(execve("text", args, environment));
  chmod("text", 0755);
  SHOW(execve("text", args, environment));
  SHOW(execve(".", args, environment));
}

int main(int argc, char **argv) {
  if (argc > 1) return after_exec(argv);
  memory(), waiting(), pipes(), programs(argv[0]), orphans();
}
