// Plays a part in a shell script. Its first argument names the part.
#include "../kinds/kinds.h"
#include <sys/file.h>

static volatile int last;
static void note(int signal, siginfo_t *info, void *context) { last = signal; }
static void await_line(void) { for (char byte; read(0, &byte, 1) == 1 && byte != '\n';) {} }
static int __attribute__((noipa)) apply(int (*function)(int)) { return function(1); }

static void take_lock(int fd, const char *kind) {
  if (strcmp(kind, "flock") ? lockf(fd, F_LOCK, 0) : flock(fd, LOCK_EX)) abort();
}

static void use_stack(void) {
  volatile char room[20 << 20];
  for (int at = sizeof room - 1; at >= 0; at -= 4096) room[at] = 1;
}

int main(int argc, char **argv) {
  char line[200];
  struct pollfd input = {0, POLLIN};
#define PART(name) if (!strcmp(argv[1], name))
  PART("patch") write(1, "a?", 2), write(2, "c", 1), lseek(1, 1, SEEK_SET), write(1, "b", 1), lseek(2, 0, SEEK_END);
  PART("line") printf("first %s", fgets(line, sizeof line, stdin));
  PART("write") dprintf(atoi(argv[2]), "flags %o\n", fcntl(atoi(argv[2]), F_GETFL) & (O_ACCMODE | O_APPEND));
  PART("append") fcntl(1, F_SETFL, O_APPEND), puts("end");
  PART("descriptors") for (int fd = 3; fd < 64; fd++) if (fcntl(fd, F_GETFD) >= 0) printf("%d\n", fd);
  PART("close") puts("request"), close(1), await_line(), fputs("answered\n", stderr);
  PART("poll") SHOW(poll(&input, 1, 0)), SHOW(poll(&input, 1, 5)), puts("ready"), SHOW(poll(&input, 1, -1)), await_line();
  PART("available") { int count; poll(&input, 1, -1), ioctl(0, FIONREAD, &count), printf("%d %s", count, fgets(line, sizeof line, stdin)); }
  PART("bytes") printf("%s %s\n", argv[2], getenv("KEY")), close(creat(argv[2], 0644));
  PART("stack") use_stack(), puts("deep");
  PART("trampoline") { int add(int x) { return x + argc; } SHOW(apply(add)); }
  PART("spin") { on(atoi(argv[2]), note, 0), puts("ready"); while (!last) {} SHOW(last); }
  PART("idle") puts("ready"), await_line();
  PART("sigwait") { sigset_t set = mask(SIG_BLOCK, SIGTERM); signal(SIGHUP, SIG_IGN), puts("ready"), SHOW(sigwaitinfo(&set, 0)); }
  PART("map") {
    char *bytes = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, open("file", O_RDWR), 0);
    bytes[0] = 'G', puts("ready"), await_line();
  }
  PART("mirror") {
    volatile char *bytes = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, open("file", O_RDWR), 0);
    for (puts("ready"); read(0, line, 1) == 1; puts("")) bytes[1] = bytes[0];
  }
  PART("hang-up") *(char *)mmap(0, 4096, PROT_WRITE, MAP_SHARED, open("file", O_RDWR), 0) = 'G', creat("sign", 0644), ({ for (;;) {} });
  PART("hold") take_lock(open("file", O_RDWR), argv[2]), puts("ready"), pause();
  PART("try") { int fd = open("file", O_RDWR); printf("%d %d\n", flock(fd, LOCK_EX | LOCK_NB), lockf(fd, F_TLOCK, 0)); }
  PART("count") for (int i = 0; i < 100; i++) {
    int fd = open("file", O_RDWR);
    take_lock(fd, argv[2]);
    off_t end = lseek(fd, 0, SEEK_END);
    usleep(100), pwrite(fd, "x", 1, end), close(fd);
  }
  PART("system") SHOW(system(argv[2]));
  PART("withhold") fcntl(200, F_SETFD, FD_CLOEXEC), system(argv[2]);
  PART("popen") { FILE *pipe = popen(argv[2], "r"); while (fgets(line, sizeof line, pipe)) printf("<%s", line); SHOW(pclose(pipe)); }
  PART("exec") SHOW(execv(argv[2], argv + 2));
  PART("bomb") {
    pid_t pid;
    int count = 0;
    while ((pid = CHILD()) > 0) count++;
    printf("%s after %d\n", strerrorname_np(errno), count);
  }
}
