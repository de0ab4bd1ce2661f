/** What the kernel says of the machine or container. */
export interface Machine {
  readonly hostName: () => string;
}
