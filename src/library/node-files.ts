// The user's files, for the libraries of one machine. Only `svejit/node` imports this.
import { attempt } from '../linux/errno.js';
import type { Host, HostFile } from '../linux/host.js';
import { nodeHost } from '../linux/node-host.js';

const dropped = new FinalizationRegistry<() => void>((giveBack) => giveBack());

/** A host that knows what has been taken from it. Nothing in it may lead to the machine, which would then live for ever. */
export class LibraryHost {
  readonly host: Host;
  private readonly open = new Set<HostFile>();

  constructor() {
    // A call cannot wait for the host's programs or signals, which need the event loop.
    this.host = { ...nodeHost(), outside: undefined };
    const { files } = this.host;
    const { open } = files;
    files.open = (path, flags, mode) => this.follow(open(path, flags, mode));
  }

  /** Gives everything back once JavaScript has dropped a process, if its machine was never closed. */
  outlive(process: object): void {
    dropped.register(process, () => {
      for (const file of this.open) attempt(() => file.close?.());
    });
  }

  private follow(file: HostFile): HostFile {
    const [close, reopen] = [file.close?.bind(file), file.reopen?.bind(file)];
    this.open.add(file);
    file.close = () => void (this.open.delete(file) && close?.());
    file.reopen = reopen && ((flags) => this.follow(reopen(flags)));
    return file;
  }
}
