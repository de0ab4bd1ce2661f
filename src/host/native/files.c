#include "syscalls.h"
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>

/* If we were started with stdout closed, a new descriptor would take its place. */
static int32_t above_stdio(int32_t fd) {
  if (fd < 0 || fd > STDERR_FILENO) return fd;
  int32_t moved = result(fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  close(fd);
  return moved;
}

static int32_t open_above_stdio(int at, const char *path, int flags, mode_t mode) {
  return above_stdio(result(syscall(SYS_openat, at, path, flags | O_CLOEXEC | O_NOCTTY, mode)));
}

/* musl has neither openat2 nor its constants. They are the same on every architecture. */
int32_t sys_open_linkless(BYTES(path), bool only_pin) {
  enum { OPENAT2 = 437, RESOLVE_NO_SYMLINKS = 4 };
  uint64_t how[] = {(only_pin ? O_PATH : O_RDONLY | O_NOCTTY) | O_CLOEXEC, 0, RESOLVE_NO_SYMLINKS};
  return above_stdio(result(syscall(OPENAT2, AT_FDCWD, path, how, sizeof how)));
}

int32_t sys_open_to_read(BYTES(path)) { return open_above_stdio(AT_FDCWD, path, O_RDONLY, 0); }
int32_t sys_open_to_write(BYTES(path)) { return open_above_stdio(AT_FDCWD, path, O_WRONLY, 0); }

int32_t sys_open_directory(int32_t at, BYTES(path)) {
  return open_above_stdio(at, path, O_DIRECTORY, 0);
}

int32_t sys_pin(int32_t at, BYTES(name)) {
  return open_above_stdio(at, name, O_PATH | O_NOFOLLOW, 0);
}

int32_t sys_pin_target(int32_t at, BYTES(name)) { return open_above_stdio(at, name, O_PATH, 0); }

int32_t sys_open_no_link(int32_t at, BYTES(name)) {
  return open_above_stdio(at, name, O_RDONLY | O_NOFOLLOW, 0);
}

int32_t sys_create(BYTES(path), int32_t mode) {
  return open_above_stdio(AT_FDCWD, path, O_WRONLY | O_CREAT | O_EXCL, (mode_t)mode);
}

static struct stat last_stat;

int32_t sys_stat(BYTES(path)) { return result(stat(path, &last_stat)); }
int32_t sys_lstat(BYTES(path)) { return result(lstat(path, &last_stat)); }
int32_t sys_fstat(int32_t fd) { return result(fstat(fd, &last_stat)); }

/* The name starts at `offset`, so that one in a listing need not be copied. */
int32_t sys_lstat_at(int32_t at, BYTES(names), int32_t offset) {
  return result(fstatat(at, names + offset, &last_stat, AT_SYMLINK_NOFOLLOW));
}

double sys_stat_mode(void) { return last_stat.st_mode; }
double sys_stat_uid(void) { return last_stat.st_uid; }
double sys_stat_gid(void) { return last_stat.st_gid; }
double sys_stat_size(void) { return (double)last_stat.st_size; }
double sys_stat_links(void) { return (double)last_stat.st_nlink; }

/* The fields as raw bytes, since a JavaScript number cannot hold an inode. */
int32_t sys_stat_fields(BYTES(out)) {
  struct stat s = last_stat;
  uint64_t fields[] = {s.st_dev,         s.st_ino,          s.st_size,        s.st_mode,
                       s.st_uid,         s.st_gid,          s.st_mtim.tv_sec, s.st_mtim.tv_nsec,
                       s.st_ctim.tv_sec, s.st_ctim.tv_nsec};
  memcpy(out, fields, sizeof fields);
  return sizeof fields;
}

int32_t sys_entries(int32_t fd, BYTES(out)) {
  return result(syscall(SYS_getdents64, fd, out, out_size));
}

int32_t sys_read_link(int32_t at, BYTES(path), BYTES(out)) {
  return result(readlinkat(at, path, out, out_size));
}

/* `out` holds PATH_MAX bytes. */
int32_t sys_real_path(BYTES(path), BYTES(out)) {
  return realpath(path, out) ? (int32_t)strlen(out) : -errno;
}

int32_t sys_read(int32_t fd, BYTES(out), double position) {
  return result(position < 0 ? read(fd, out, out_size) : pread(fd, out, out_size, (off_t)position));
}

int32_t sys_poll(int32_t fd, bool to_write) {
  return result(poll(&(struct pollfd){fd, to_write ? POLLOUT : POLLIN, 0}, 1, -1));
}

int32_t sys_access(BYTES(path), int32_t mode) { return result(access(path, mode)); }
int32_t sys_write(int32_t fd, BYTES(bytes)) { return result(write(fd, bytes, bytes_size)); }
int32_t sys_truncate(int32_t fd, double size) { return result(ftruncate(fd, (off_t)size)); }
int32_t sys_chmod(int32_t fd, int32_t mode) { return result(fchmod(fd, (mode_t)mode)); }
int32_t sys_chown(int32_t fd, uint32_t uid, uint32_t gid) { return result(fchown(fd, uid, gid)); }
int32_t sys_sync(int32_t fd) { return result(fsync(fd)); }
int32_t sys_close(int32_t fd) { return result(close(fd)); }
int32_t sys_rename(BYTES(from), BYTES(to)) { return result(rename(from, to)); }
int32_t sys_unlink(BYTES(path)) { return result(unlink(path)); }
int32_t sys_make_directory(int32_t at, BYTES(path)) { return result(mkdirat(at, path, 0777)); }

int32_t sys_remove_at(int32_t at, BYTES(name), bool is_directory) {
  return result(unlinkat(at, name, is_directory ? AT_REMOVEDIR : 0));
}

int32_t sys_chown_pin(int32_t pin, uint32_t uid, uint32_t gid) {
  return result(fchownat(pin, "", uid, gid, AT_EMPTY_PATH));
}

void sys_act_as(uint32_t uid, uint32_t gid) {
  setfsgid(gid);
  setfsuid(uid);
}

int32_t sys_attribute_names(BYTES(path), BYTES(out)) {
  return result(listxattr(path, out, out_size));
}

int32_t sys_read_attribute(BYTES(path), BYTES(name), BYTES(out)) {
  return result(getxattr(path, name, out, out_size));
}

int32_t sys_write_attribute(int32_t fd, BYTES(name), BYTES(value)) {
  return result(fsetxattr(fd, name, value, value_size, 0));
}

int32_t sys_remove_attribute(int32_t fd, BYTES(name)) { return result(fremovexattr(fd, name)); }

int32_t sys_lock(int32_t fd, bool exclusive) {
  return result(flock(fd, LOCK_NB | (exclusive ? LOCK_EX : LOCK_SH)));
}
