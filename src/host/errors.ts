/** A failed system call. `code` is its errno name, and the message holds no path. */
export class SystemError extends Error {
  readonly code: string;
  /** The same with any path that would help. */
  private readonly detail: string;

  constructor(code: string, message: string = "", detail: string = "") {
    super(message === "" ? describeCode(code) : message);
    this.code = code;
    this.detail = detail;
  }

  /** The message about a file that is shown as `label`. With a placeholder, its path is a value. */
  messageFor(label: string): string {
    return this.detail === "" || label === "" || label.includes("${") ? this.message : this.detail;
  }
}

interface Errno {
  /** Linux's number, the same on amd64 and arm64. */
  readonly number: number;
  readonly code: string;
  readonly text: string;
}

const ERRNOS: Errno[] = [
  { number: 1, code: "EPERM", text: "operation not permitted" },
  { number: 2, code: "ENOENT", text: "no such file or directory" },
  { number: 3, code: "ESRCH", text: "no such process" },
  { number: 4, code: "EINTR", text: "interrupted" },
  { number: 5, code: "EIO", text: "input/output error" },
  { number: 6, code: "ENXIO", text: "no such device or address" },
  { number: 7, code: "E2BIG", text: "argument list too long" },
  { number: 8, code: "ENOEXEC", text: "exec format error" },
  { number: 9, code: "EBADF", text: "bad file descriptor" },
  { number: 11, code: "EAGAIN", text: "resource temporarily unavailable" },
  { number: 12, code: "ENOMEM", text: "out of memory" },
  { number: 13, code: "EACCES", text: "permission denied" },
  { number: 16, code: "EBUSY", text: "device or resource busy" },
  { number: 17, code: "EEXIST", text: "file exists" },
  { number: 18, code: "EXDEV", text: "on another file system" },
  { number: 20, code: "ENOTDIR", text: "not a directory" },
  { number: 21, code: "EISDIR", text: "is a directory" },
  { number: 22, code: "EINVAL", text: "invalid argument" },
  { number: 24, code: "EMFILE", text: "too many open files" },
  { number: 26, code: "ETXTBSY", text: "text file busy" },
  { number: 27, code: "EFBIG", text: "file too large" },
  { number: 28, code: "ENOSPC", text: "no space left on device" },
  { number: 30, code: "EROFS", text: "read-only file system" },
  { number: 32, code: "EPIPE", text: "broken pipe" },
  { number: 36, code: "ENAMETOOLONG", text: "file name too long" },
  { number: 39, code: "ENOTEMPTY", text: "directory not empty" },
  { number: 40, code: "ELOOP", text: "too many levels of symbolic links" },
  { number: 95, code: "ENOTSUP", text: "operation not supported" },
  { number: 101, code: "ENETUNREACH", text: "network is unreachable" },
  { number: 104, code: "ECONNRESET", text: "connection reset" },
  { number: 110, code: "ETIMEDOUT", text: "no answer" },
  { number: 111, code: "ECONNREFUSED", text: "connection refused" },
  { number: 113, code: "EHOSTUNREACH", text: "host is unreachable" },
  { number: 122, code: "EDQUOT", text: "disk quota exceeded" },
];

export function codeOfErrno(number: number): string {
  return ERRNOS.find((errno) => errno.number === number)?.code ?? `errno ${number}`;
}

export function describeCode(code: string): string {
  return ERRNOS.find((errno) => errno.code === code)?.text ?? code;
}

/** Runs `action`, and gives the code of the system call that failed in it, or "". */
export function failureOf(action: () => void): string {
  try {
    action();
    return "";
  } catch (error) {
    if (error instanceof SystemError) return error.code;
    throw error;
  }
}
