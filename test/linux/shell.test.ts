// The command among a shell's other processes. Each expected output is that of the same program built for the host.
import { beforeAll, describe, expect, it } from 'vitest';
import { CLI, execute, ROOT } from '../support/command.js';
import { compile, compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

/** Runs a part in the background, with its input on descriptor 3 and its output on 4, until it says that it is ready. */
const start = (part: string) => `mkfifo in out; $P ${part} <in >out & exec 3>in 4<out; read ready <&4`;
const END = 'cat <&4; wait $!; echo $?';

const SCRIPTS = [
  ['shares offsets', '{ $P patch; echo d; } >f 2>&1; cat f', 'abcd\n'],
  ['leaves unread input', 'printf "1\\n2\\n" >f; { $P line; cat; } <f', 'first 1\n2\n'],
  ['passes on descriptors', 'echo a >f; $P write 7 7>>f; $P write 0 0<>g; cat f g', 'a\nflags 2001\nflags 2\n'],
  ["hides Node's descriptors", 'echo | $P descriptors 5<&0 40>f', '5\n40\n'],
  ['appends after fcntl', 'echo start >f; $P append 1<>f; cat f', 'start\nend\n'],
  ['closes its output', 'mkfifo f; $P close 0<>f | { cat; echo >f; }', 'request\nanswered\n'],
  [
    'polls an empty pipe, and leaves it blocking',
    `mkfifo f; exec 3<>f; $P poll <&3 | while read a; do [ "$a" != ready ] || echo >f; echo "\${a##* }"; done
     grep -c 'flags:.*4...$' /proc/self/fdinfo/3`,
    '0\n0\nready\n1\n0\n',
  ],
  ['counts the bytes in a pipe', 'echo four | $P available', '5 four\n'],
  ['takes any bytes', `KEY=$'\\xfe' $P bytes $'\\xff'; echo *`, '\xff \xfe\n\xff\n'],
  ['follows ulimit -s', 'ulimit -s 65536; $P stack', 'deep\n'],
  ['runs code on the stack', '$P trampoline', 'apply(add): 3\n'],
  ['gives SIGUSR1 to a hot loop', `${start('spin 10')}; kill -USR1 $!; ${END}`, 'last: 10\n0\n'],
  ['gives SIGTERM to a hot loop', `${start('spin 15')}; kill $!; ${END}`, 'last: 15\n0\n'],
  ['dies of SIGUSR1', `exec 2>/dev/null; ${start('idle')}; kill -USR1 $!; ${END}`, '138\n'],
  ['ignores and waits', `${start('sigwait')}; kill -HUP $!; kill $!; ${END}`, 'sigwaitinfo(&set, 0): 15\n0\n'],
  [
    'writes back only its own changes',
    `echo aaa >file; ${start('map')}; printf H | dd of=file bs=1 seek=1 conv=notrunc status=none
     echo b >>file; echo >&3; wait; cat file`,
    'GHa\nb\n',
  ],
  [
    'shows a mapping to the process that it talks to',
    `echo -- >file; ${start('mirror')}
     for n in 1 2 3 4 5; do printf $n 1<>file; echo >&3; read <&4; read seen <file; printf $seen; done`,
    '1122334455',
  ],
  [
    'writes a mapping back when a signal ends it',
    'exec 2>/dev/null; echo aa >file; $P hang-up & until [ -e sign ]; do sleep 0.002; done; kill -HUP $!; wait $!; echo $?; cat file',
    '129\nGa\n',
  ],
  [
    'dies of SIGUSR1 while it waits for its program',
    'mkfifo f; $E f & exec 3>f; kill -USR1 $!; wait $! 2>/dev/null; echo $?',
    '138\n',
  ],
  ...['flock', 'fcntl'].flatMap((kind) => [
    [
      `holds ${kind} locks until it is killed`,
      `: >file; ${start(`hold ${kind}`)}; $P try; { kill -KILL $!; wait; } 2>/dev/null; $P try`,
      `${kind === 'flock' ? '-1 0' : '0 -1'}\n0 0\n`,
    ],
    [`takes turns by ${kind} locks`, `: >file; $P count ${kind} & $P count ${kind}; wait; wc -c <file`, '200\n'],
  ]),
  [
    "runs the host's shell",
    `{ $P system 'echo a; exit 3'; $P system 'kill $$'; } >f; cat f`,
    'a\nsystem(argv[2]): 768\nsystem(argv[2]): 15\n',
  ],
  ['keeps a closed descriptor from a host program', `$P withhold 'echo a >/dev/fd/200' 200>f 2>&-; wc -c <f`, '0\n'],
  ["reads a host program's output", `$P popen 'seq -f %0100g 2000' | tail -c 21`, '2000\npclose(pipe): 0\n'],
  [
    'becomes a script',
    `printf '#!/bin/sh\\necho "$0 $1"; exit 4' >f; chmod +x f; $P exec ./f $'\\xff'; echo $?`,
    './f \xff\n4\n',
  ],
];

describe.skipIf(!hasGcc || process.platform !== 'linux')('in a shell, the command', () => {
  let actor: string;
  beforeAll(() => {
    actor = compile('gcc', `${ROOT}test/linux/programs/actor.c`, folder(), ['-static']);
  });

  const run = (script: string, program = actor) =>
    execute('bash', ['-c', `exec 2>&1; ${script}`], {
      cwd: folder(),
      env: { PATH: process.env.PATH, E: `${process.execPath} ${CLI}`, P: `${process.execPath} ${CLI} ${program}` },
    }).stdout;

  it.each(SCRIPTS)('%s', (_, script, expected) => {
    expect(run(script)).toBe(expected);
  });

  it('stops a fork bomb', () => {
    expect(run('$P bomb')).toBe('EAGAIN after 255\n');
  });

  it("respects another program's lock, and warns that it is one-sided", () => {
    expect(run(': >file; flock file $P try')).toMatch(/^svejit: a program that is not svejit locks .*\n-1 0\n$/);
  });

  const build = (body: string) =>
    compileText(
      'gcc',
      `#include "${ROOT}test/linux/kinds/kinds.h"\nint main(int argc, char **argv) { ${body} }`,
      folder(),
      ['-static'],
    );

  it('needs no descriptor for a private mapping', () => {
    const program = build(`
      int sum = 0, count = 0;
      char *views[300];
      for (int n = 0; n < 300; n++) {
        int fd = open("file", O_RDWR | O_CREAT, 0600);
        write(fd, &n, 1), views[n] = mmap(0, 1, PROT_READ, MAP_PRIVATE, fd, 0), close(fd), unlink("file");
      }
      for (int n = 0; n < 300; n++) sum += views[n][0] == (char)n, count += open("/", O_RDONLY) >= 0;
      printf("%d %d\\n", sum, count > 200);`);
    expect(run('ulimit -n 256; $P', program)).toBe('300 1\n');
  });

  it("keeps the bytes that another run writes between the program's own", () => {
    const program = build(`
      int side = atoi(argv[1]);
      volatile char *bytes = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_SHARED, open("file", O_RDWR), 0);
      for (bytes[4096 + side] = 1; !bytes[4097 - side];) usleep(1000);
      for (int round = 1; round < 100; round++) {
        for (int at = side; at < 4096; at += 2) bytes[at] = round;
        msync((void *)bytes, 4096, MS_ASYNC);
        for (int at = side; at < 4096; at += 2) if (bytes[at] != round) return puts("undone");
      }
      puts("kept");`);
    expect(run('truncate -s 8192 file; $P 0 & $P 1; wait', program)).toBe('kept\nkept\n');
  });

  it('does not succeed if changes to a mapped file cannot be written', () => {
    const program = build('((char *)mmap(0, 1 << 20, PROT_WRITE, MAP_SHARED, open("file", O_RDWR), 0))[500000] = 1;');
    expect(run('truncate -s 1M file; ulimit -f 8; $P; echo $?', program)).toMatch(
      /^svejit: changes to the mapped file .*file could not be written \(EFBIG\)\n.*are lost\n125\n$/,
    );
  });

  it('gets on with host programs and inherited locks', () => {
    const program = build(`
      SHOW(flock(9, 6)), SHOW(open("/dev/ptmx", O_RDWR) < 0);
      char path[32];
      int fd = open(".", O_TMPFILE | O_WRONLY, 0600);
      sprintf(path, "/proc/self/fd/%d", fd), write(fd, "data", 4), linkat(AT_FDCWD, path, AT_FDCWD, "kept", AT_SYMLINK_FOLLOW);
      show_file("kept"), signal(SIGPIPE, SIG_IGN);
      status_of(CHILD(setpgid(0, 0), execl("a=b", "given", "-c", "echo $0; kill -0 -$$", NULL)));`);
    expect(run('cp /bin/sh a=b; exec 9>lock; flock 9; $P', program).replace(/^svejit: (.*) is not supp.*/m, '$1')).toBe(
      'flock(9, 6): 0\nopening a pseudo-terminal\nopen("/dev/ptmx", O_RDWR) < 0: 1\nkept holds data\ngiven\n',
    );
  });

  it('works on a stand-in for macOS, which has no /proc and gives EPERM for unlinking a directory', () => {
    const program = build('mkdir("d", 0700), SHOW(remove("d")), creat("ready", 0600), read(0, &argc, 1);');
    const host = `Object.defineProperty(process, "platform", { value: "darwin" });
      require("fs").unlinkSync = () => { throw Object.assign(new Error(), { code: "EPERM" }); };`;
    const script = `echo '${host}' >host.cjs; mkfifo keys; exec 3<>keys
      NODE_OPTIONS='-r ./host.cjs' timeout 20 script -qec "exec $P" /dev/null <&3 &
      until [ -e ready ]; do sleep 0.01; done; printf '\\003' >&3; wait $!; echo $?`;
    expect(run(script, program)).toMatch(/remove\("d"\): 0.*SIGINT.*\n130\n$/s);
  });

  it('runs AddressSanitizer', () => {
    const source = '#include <stdlib.h>\nint main(int n) { return ((volatile int *)calloc(10, 4))[9 + n]; }';
    const program = compileText('gcc', source, folder(), ['-fsanitize=address']);
    expect(run('ASAN_OPTIONS=symbolize=0 $P; echo $?', program)).toMatch(
      /heap-buffer-overflow.*READ of size 4.*\n1\n$/s,
    );
  });
});
