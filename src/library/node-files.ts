// The user's files, for the libraries of one machine. Only `svejit/node` imports this.
import { attempt } from '../linux/errno.js';
import type { Host, HostFile, HostLocks } from '../linux/host.js';
import { nodeHost } from '../linux/node-host.js';
import type { ProcessCalls } from './call-scheduler.js';

const dropped = new FinalizationRegistry<LibraryHost>((host) => host.giveBack());

/** A host that knows what has been taken from it. Nothing in it may keep the process alive. */
export class LibraryHost {
  readonly host: Host;
  private readonly open = new Set<HostFile>();
  private locks: HostLocks | undefined;
  /** They wait here for the end of the call, since the embedder's `onWarning` may lead to the machine. */
  private readonly warnings: string[] = [];

  constructor() {
    const host = nodeHost({ warn: (message) => this.warnings.push(message) });
    const { files } = host;
    const { open } = files;
    files.open = (path, flags, mode) => this.follow(open(path, flags, mode));
    const locks = (): HostLocks => {
      this.locks = host.locks?.() as HostLocks;
      return this.locks;
    };
    this.host = { ...host, locks };
  }

  /** If the process's machine is never closed, all is given back once it has been collected. */
  serve(process: ProcessCalls): void {
    process.hostWarnings = this.warnings;
    dropped.register(process, this);
  }

  giveBack(): void {
    for (const file of this.open) attempt(() => file.close?.());
    this.locks?.close();
  }

  private follow(file: HostFile): HostFile {
    const [close, reopen] = [file.close?.bind(file), file.reopen?.bind(file)];
    this.open.add(file);
    file.close = () => void (this.open.delete(file) && close?.());
    file.reopen = reopen && ((flags) => this.follow(reopen(flags)));
    return file;
  }
}
