export interface InterfaceAddress {
  readonly device: string;
  readonly address: string;
}

/** What the kernel says of the machine or container. */
export interface Machine {
  readonly hostName: () => string;
  /** How many CPUs we may be scheduled on, whatever the quota. */
  readonly usableCpus: () => number;
  /** In bytes, whatever the limit. */
  readonly memorySize: () => number;
  /** Of the interfaces that are running, but for the loopback, in the kernel's order. */
  readonly addresses: () => InterfaceAddress[];
  /** At most 256. */
  readonly randomBytes: (count: number) => Buffer;
}
