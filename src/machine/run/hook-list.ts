/** Takes away the hook, breakpoint or watchpoint that it came from. */
export type Remove = () => void;

const ignore = (): undefined => undefined;

/** Hooks that may be added and removed while they are being called. */
export class HookList<Item extends { hook: (...args: never[]) => unknown }> {
  items: readonly Item[] = [];

  constructor(private readonly onChange: (item: Item) => void = ignore) {}

  add(item: Item): Remove {
    this.items = [...this.items, item];
    this.onChange(item);
    return () => {
      this.items = this.items.filter((other) => other !== item);
      // A loop over the old list may still come to it.
      item.hook = ignore;
      this.onChange(item);
    };
  }
}
