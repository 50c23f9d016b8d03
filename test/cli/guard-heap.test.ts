// --guard-heap on programs with the usual mistakes, and on ones with none.
import { beforeAll, describe, expect, it } from 'vitest';
import { svejit } from '../support/command.js';
import { compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

const SOURCE = `#include <arm_sve.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int count, char **words) {
  float *volatile y = malloc(5 * sizeof *y);
  signal(SIGSEGV, _exit);
  switch (words[1][0]) {
    case 's': svst1(svptrue_b32(), y, svdup_f32(1)); break;
    case 'u': return y[-1];
    case 'f': free(y); return y[2];
    case 'd': free(y); free(y); break;
    case 'r': { float *volatile moved = realloc(y, 24); y[0] = 1; break; }
    case 'c': if (fork() == 0) y[5] = 1; wait(0); return 0;
    case 'm': memset(y, 0, 19 + count); break;
    case 'g': return svaddv(svptrue_b32(), svld1_gather_index(svptrue_b32(), y, svindex_s32(0, 2)));
    case 'l': for (int i = 0; i < 100000; i++) ((volatile float *)y)[i < 99999 ? i % 5 : 5] = i; break;
    case 'x': { long sum = 0; for (int i = 0; i < 6000; i++) { char *volatile p = calloc(1, 9); sum += ++*p; } return sum != 6000; }
  }
  char *text = strdup("abc"), *aligned;
  svsetffr();
  svuint8_t bytes = svldff1(svptrue_b8(), (uint8_t *)text);
  printf("%d %d ", (int)svcntp_b8(svptrue_b8(), svrdffr()), (int)svaddv(svrdffr(), bytes));
  text = strcat(realloc(text, 6), words[1] + 2);
  printf("%s %d %d ", text, (int)strlen(text), !strchr(text, 'z'));
  printf("%d %d\\n", posix_memalign((void **)&aligned, 1 << 16, 7) + (long)aligned % 65536, (int)malloc_usable_size(aligned));
  free(text), free(aligned), free(y), free(0);
}`;

describe.skipIf(!hasGcc).each([['-static'], ['-pie']])('a C program built with %s', (flag) => {
  let program: string;
  beforeAll(() => {
    program = compileText('gcc', SOURCE, folder(), ['-g', '-O1', '-fno-builtin', flag]);
  });
  const run = (word: string, ...options: string[]) => svejit(['run', '--guard-heap', ...options, program, word]);
  const BLOCK = 'a block of 20 bytes at 0x\\w+, from malloc in main\\+0x\\w+ \\(.*source\\.c:10\\)';

  it.each([
    ['store', `write to .*: st1w .* \\(.*source\\.c:13\\): lane 5 is 0 bytes past the end of ${BLOCK}\n`],
    ['under', `read from .*source\\.c:14\\): the access is 4 bytes before ${BLOCK}\n`],
    ['freed', `the access is 8 bytes into ${BLOCK}, freed by free in main.*source\\.c:15\\)\n`],
    ['double', `free of 0x\\w+, called from main.*source\\.c:16\\): that is 0 bytes into ${BLOCK}, freed by free`],
    ['realloc', `0 bytes into ${BLOCK}, freed by realloc`],
    ['child', `source\\.c:18\\): the access is 0 bytes past the end of ${BLOCK}`],
    ['memset', `called from main.*source\\.c:19\\): .* is 0 bytes past the end of ${BLOCK}`],
    ['gather', `lane 3 is 4 bytes past the end of ${BLOCK}`],
    ['loop', `source\\.c:21\\): the access is 0 bytes past the end of ${BLOCK}`],
  ])('is stopped at its mistake, whatever its handlers: %s', (word, message) => {
    expect(run(word)).toEqual({ status: 139, stdout: '', stderr: expect.stringMatching(new RegExp(message)) });
  });

  it.each([[[]], [['--no-wasm']], [['--cpu', 'a64fx']]])(
    'may read ahead in the C library and by LDFF1: %s',
    (options) => {
      expect(run('okay', ...options)).toEqual({ status: 0, stdout: '4 294 abcay 5 1 0 7\n', stderr: '' });
    },
  );

  it('goes on unguarded when memory runs short, and says so', () => {
    const stderr = expect.stringMatching(/^svejit: --guard-heap left \d+ blocks unguarded .* --memory raises/);
    expect(run('x', '--memory', '24M')).toMatchObject({ status: 0, stderr });
  });
});

describe.skipIf(!hasGcc)('other programs', () => {
  it('names the line of a C++ new, in a sweep', () => {
    const source =
      '#include <cstdio>\nint main(int n, char **) {\n  int *volatile p = new int[3];\n  return p[2 + n];\n}';
    const program = compileText('gcc', source, folder(), ['-g', '-O0', '-static'], 'source.cc');
    const { status, stdout } = svejit(['sweep', '--vl', '128', '--guard-heap', program]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/source\.cc:4\): .* a block of 12 bytes at \w+, from malloc in main\S+ \(.*source\.cc:3\)/);
  });

  it('says so when it finds no allocator', () => {
    const program = compileText('gcc', 'int main(void) { return 3; }', folder(), ['-static', '-s']);
    const stderr = expect.stringContaining('--guard-heap found no allocator');
    expect(svejit(['run', '--guard-heap', program])).toMatchObject({ status: 3, stderr });
  });
});
