// Does the one thing that its first argument names.
#include "show.h"
#include <arm_sve.h>
#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#define TRIAL(name) else if (!strcmp(argv[1], name))

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static void *lock(void *unused) { return pthread_mutex_lock(&mutex), unused; }
static void handle(int signal) { _exit(signal); }
__attribute__((noinline)) int descend(volatile char *above) {
  volatile char frame[4000] = {*above};
  return descend(frame) + frame[1];
}
static long vector_bytes(void) {
  long bytes;
  __asm__ volatile("rdvl %0, #1" : "=r"(bytes));
  return bytes;
}

int main(int argc, char **argv) {
  if (argc < 2) return 2;
  TRIAL("abort") abort();
  TRIAL("assert") assert(argc == 0);
  TRIAL("null") return strlen(argv[argc]);
  TRIAL("trap") __builtin_trap();
  TRIAL("overflow") return descend("");
  TRIAL("alarm") ualarm(10000, 0), pause();
  TRIAL("handler") signal(SIGUSR1, handle), raise(SIGUSR1);
  TRIAL("deadlock") {
    pthread_t thread;
    lock(NULL);
    pthread_create(&thread, NULL, lock, NULL);
    pthread_join(thread, NULL);
  }
  TRIAL("unsupported") SHOW(socket(AF_INET, SOCK_STREAM, 0));
  TRIAL("allocate") {
    void *volatile block = malloc(100 << 20);
    SHOW(block ? 0 : -1);
  }
  TRIAL("lengths") {
    SHOW(vector_bytes());
    SHOW(prctl(PR_SVE_GET_VL));
    for (int bytes = 16; bytes <= 512; bytes += bytes < 96 ? 16 : bytes) SHOW(prctl(PR_SVE_SET_VL, bytes)), SHOW(vector_bytes());
    SHOW(prctl(PR_SVE_SET_VL, 17));
  }
  TRIAL("capabilities") {
    long first = getauxval(AT_HWCAP), second = getauxval(AT_HWCAP2);
    printf("%d %d %d %d %d\n", !!(first & HWCAP_SVE), !!(second & HWCAP2_SVE2), !!(second & HWCAP2_I8MM),
           !!(first & HWCAP_ASIMDDP), !!(second & HWCAP2_SVEF64MM));
  }
}
