// Prints what a program can learn of its core and its process. The argument says which.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/random.h>
#include <sys/utsname.h>

#define MRS(name) ({ unsigned long value; asm volatile("mrs %0, " name : "=r"(value)); value; })

static void show(const char *path, const char *start) {
  char line[2000];
  FILE *file = fopen(path, "r");
  while (file && fgets(line, sizeof line, file) && line[0] != '\n')
    if (strncmp(line, start, strlen(start)) == 0) fputs(line, stdout);
}

int main(int count, char **args) {
  if (strcmp(args[1], "core") == 0) {
    printf("%lx %lx %lx\n", MRS("midr_el1"), getauxval(AT_HWCAP), getauxval(AT_HWCAP2));
  } else if (strcmp(args[1], "files") == 0) {
    show("/proc/cpuinfo", "CPU");
    show("/sys/devices/system/cpu/cpu0/regs/identification/midr_el1", "");
    show("/sys/devices/system/cpu/cpu0/regs/identification/revidr_el1", "");
  } else if (strcmp(args[1], "zero") == 0) {
    static char bytes[1024] __attribute__((aligned(512)));
    memset(bytes, 1, sizeof bytes);
    asm volatile("dc zva, %0" : : "r"(bytes + 9) : "memory");
    printf("%d %d\n", 4 << MRS("dczid_el0"), (int)((char *)memchr(bytes, 1, sizeof bytes) - bytes));
  } else if (strcmp(args[1], "random") == 0) {
    unsigned long drawn;
    getrandom(&drawn, sizeof drawn, 0);
    printf("%lx %lx %lx\n", *(unsigned long *)getauxval(AT_RANDOM), drawn, MRS("s3_3_c2_c4_0"));
  } else if (strcmp(args[1], "stack") == 0) {
    volatile char deep[count * (10 << 20)];
    deep[0] = 1;
    puts("deep");
  } else {
    struct utsname names;
    uname(&names);
    printf("%s %s %s %s\n", args[0], names.release, getenv("A") ?: "-", getenv("B") ?: "-");
  }
}
