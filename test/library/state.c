// Functions that leave something behind in the kernel or on the host.
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

void *grab(long n) { return memset(malloc(n), 1, n); }

int open_file(const char *path) { return open(path, O_RDWR); }
int next_byte(int fd) {
  char byte;
  return read(fd, &byte, 1) == 1 ? byte : -1;
}
int make_pipe(void) {
  int ends[2];
  return pipe(ends);
}
int try_lock(int fd) { return flock(fd, LOCK_EX | LOCK_NB); }

static char *mapped;
void map(int fd) { mapped = mmap(0, 1, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0); }
int next_letter(void) { return ++*mapped; }

int ignore(int number) { return signal(number, SIG_IGN) == SIG_IGN; }

static sem_t asked, answered;
static int answer;
static pthread_t worker;
static void *work(void *unused) {
  for (int count = 1;; count++) {
    sem_wait(&asked);
    answer = count;
    sem_post(&answered);
  }
}
int ask(void) {
  if (!worker) pthread_create(&worker, 0, work, 0);
  sem_post(&asked);
  sem_wait(&answered);
  return answer;
}
