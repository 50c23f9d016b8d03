// Files that are reached in two ways at once.
#include "kinds.h"
#include <dirent.h>
#include <sys/file.h>
#include <sys/sendfile.h>

static int make(const char *path, const char *text) {
  int fd = open(path, O_RDWR | O_CREAT | O_TRUNC, 0644);
  write(fd, text, strlen(text));
  return fd;
}
static char *map(int fd, int flags) { return mmap(0, 4096, PROT_READ | PROT_WRITE, flags, fd, 0); }

static void mappings(void) {
  int fd = make("mapped", "aaaa");
  char *shared = map(fd, MAP_SHARED), *again = map(fd, MAP_SHARED);
  char *private = map(fd, MAP_PRIVATE), *zeros = map(-1, MAP_PRIVATE | MAP_ANONYMOUS);
  shared[0] = 'b';
  status_of(CHILD(pwrite(fd, "c", 1, 1), shared[2] = 'd'));
  write(fd, "ee", 2);
  private[3] = zeros[0] = 'x';
  char *all[] = {shared, again, private, zeros};
  for (int i = 0; i < 4; i++) madvise(all[i], 4096, MADV_DONTNEED), printf("mapping %d: %s\n", i, all[i]);
  munmap(shared, 4096), munmap(again, 4096);
  show_file("mapped");

  size_t size = 1ul << 40;
  char *huge = mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  for (size_t at = 0; at < size; at += size / 64) huge[at] = 1;
  SHOW(huge[size / 2] + huge[size - 1]);
  munmap(huge, size);
}

static sigjmp_buf escape;
static void leave(int signal, siginfo_t *info, void *context) { siglongjmp(escape, 10 * signal + info->si_code); }
// 0, or the signal and its code.
static int poke(volatile char *byte) { return sigsetjmp(escape, 1) ?: (*byte = 'p', 0); }

static void ends(void) {
  int fd = make("short", "a");
  char byte, *bytes = mmap(0, 3 << 12, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0), *private = map(fd, MAP_PRIVATE);
  on(SIGBUS, leave, 0), on(SIGSEGV, leave, 0);
  SHOW(poke(bytes + 4095)), SHOW(poke(bytes + 4096));
  SHOW((bytes[0] = 'b', madvise(private, 4096, MADV_DONTNEED), private[0]));
  status_of(CHILD(ftruncate(fd, 5000)));
  SHOW(poke(bytes + 4096)), SHOW(poke(bytes + 8192));
  SHOW((pread(fd, &byte, 1, 4096), byte));
  mprotect(bytes, 3 << 12, PROT_READ), SHOW(poke(bytes + 8192));
  pwrite(fd, "c", 1, 8192), SHOW(bytes[8192]), SHOW(poke(bytes + 8192));
  mprotect(bytes, 3 << 12, PROT_READ | PROT_WRITE), ftruncate(fd, 0), SHOW(poke(bytes));
  bytes = mremap(bytes, 3 << 12, 64 << 12, MREMAP_MAYMOVE), SHOW(poke(bytes + (63 << 12)));
  ftruncate(fd, 64 << 12), SHOW(poke(bytes) + poke(bytes + (63 << 12)));
  munmap(bytes, 64 << 12);
}

static void offsets(void) {
  int fd = make("offset", "1"), other = open("offset", O_WRONLY), ends[2];
  status_of(CHILD(write(fd, "2", 1)));
  write(dup(fd), "3", 1);
  fcntl(other, F_SETFL, O_APPEND), write(other, "4", 1);
  show_file("offset");
  pipe(ends), lseek(fd, 1, SEEK_SET);
  SHOW(sendfile(ends[1], fd, 0, 100));
  SHOW(lseek(fd, 0, SEEK_CUR));
}

static void names(void) {
  char path[4096] = "";
  mkdir("old", 0755), close(make("old/file", "first"));
  int top = open(".", O_RDONLY), directory = open("old", O_RDONLY);
  chdir("old"), renameat(top, "old", top, "new\xff");
  mkdirat(top, "old", 0755), close(make("../old/file", "second"));
  printf("%s\n", strrchr(getcwd(path, sizeof path), '/'));
  show_file("file");
  SHOW(unlinkat(directory, "file", 0));
  fchdir(top), show_file("old/file");

  dup2(make("gone", "still here"), 30), unlink("gone");
  show_file("/proc/self/fd/30"), show_file("/dev/fd/30");
  symlink("/dev/fd/30", "link"), show_file("link");
  SHOW(open("/proc/self/fd/29", O_RDONLY));
  int tasks = 0;
  for (DIR *list = opendir("/proc/self/task"); readdir(list);) tasks++;
  SHOW(tasks);
}

static int lock(int fd, int command, int type, int start, int length) {
  return fcntl(fd, command, &(struct flock){.l_type = type, .l_start = start, .l_len = length});
}

static void locks(void) {
  int fd = make("locked", ""), other = open("locked", O_RDWR), ends[2];
  char byte;
  SHOW(flock(fd, LOCK_SH) + flock(other, LOCK_SH));
  SHOW(flock(other, LOCK_EX | LOCK_NB));
  SHOW(lock(fd, F_OFD_SETLK, F_WRLCK, 100, 1));
  SHOW(lock(other, F_OFD_SETLK, F_RDLCK, 100, 1));
  pipe(ends);
  pid_t pid = CHILD(lock(fd, F_SETLK, F_WRLCK, 0, 30), lock(fd, F_SETLK, F_UNLCK, 10, 10), write(ends[1], "", 1), pause());
  read(ends[0], &byte, 1);
  SHOW(lock(fd, F_SETLK, F_RDLCK, 5, 10));
  SHOW(lock(fd, F_SETLK, F_WRLCK, 10, 10));
  struct flock found = {.l_type = F_RDLCK, .l_start = 15, .l_len = 10};
  fcntl(fd, F_GETLK, &found);
  printf("type %d from %ld for %ld, the child's %d\n", found.l_type, found.l_start, found.l_len, found.l_pid == pid);
  kill(pid, SIGKILL);
  SHOW(lock(fd, F_SETLKW, F_WRLCK, 0, 30));
  status_of(pid);
  SHOW(status_of(CHILD(_exit(lock(fd, F_SETLK, F_WRLCK, 0, 1) < 0))));
  close(other);
  SHOW(status_of(CHILD(_exit(lock(fd, F_SETLK, F_WRLCK, 0, 1) < 0))));
}

int main(void) { mappings(), ends(), offsets(), names(), locks(); }
