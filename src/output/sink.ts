/** Takes bytes. It has copied or written them by the time it returns. */
export interface Sink {
  write(data: Uint8Array | string): void;
}
