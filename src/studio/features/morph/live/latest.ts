/** The newest of a stream of values. A reader that is slower than the stream skips those in between. */
export class Latest<Value> {
  private unread: Value | undefined;
  private isClosed: boolean = false;
  private wake: (() => void) | undefined;

  put(value: Value): void {
    this.unread = value;
    this.wake?.();
  }

  close(): void {
    this.isClosed = true;
    this.wake?.();
  }

  /** Undefined once the stream is closed and read, or has been quiet for `patience` milliseconds. */
  async take(patience?: number): Promise<Value | undefined> {
    if (this.unread === undefined && !this.isClosed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        if (patience !== undefined) setTimeout(resolve, patience);
      });
    }
    const value = this.unread;
    this.unread = undefined;
    return value;
  }
}
